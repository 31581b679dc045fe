/** Turns a map into its N, L and C UGens. */
import { type Float, type Inputs, type Unit, type Var, f64, ugen, when } from '../kit.js';
import { type Letter, Trail, anyChanged, setAll } from './trail.js';

export type Point = readonly Float[];

export interface ChaoticMap<Parameter extends string> {
  readonly parameters: readonly Parameter[];
  /** The inputs that give the first point. */
  readonly start: readonly string[];
  /** In double precision, and in scsynth's order of operations: chaos magnifies the last bit. */
  next(point: Point, parameters: Record<Parameter, Float>): Point;
  /** Scales the first coordinate for the output. */
  heard?(x: Float, parameters: Record<Parameter, Float>): Float;

  // The rest are where scsynth's maps differ among themselves.

  /** By default it goes back to the first point whenever that changes. */
  readonly restarts?: false;
  /** Variants that do so in a way of their own. By default the point comes like any other. */
  readonly ownRestart?: Partial<
    Record<Letter, (start: Point, point: readonly Var<Float>[], trail: Trail) => void>
  >;
  /** What was heard before the start, if not the first point. */
  before?(start: Point): Float;
  /** By default a spline starts with each coefficient at the first coordinate. */
  readonly splineStartsSilent?: true;
}

function orbit<Parameter extends string>(
  u: Unit,
  inputs: Inputs<string>,
  letter: Letter,
  map: ChaoticMap<Parameter>,
): Float {
  const parameters = Object.fromEntries(map.parameters.map((it) => [it, f64(inputs[it])])) as Record<
    Parameter,
    Float
  >;
  const start = map.start.map((it) => inputs[it]);
  const heard = ([x]: Point) => map.heard?.(f64(x), parameters) ?? x;
  const initial = (age: number) => (age > 0 && map.before ? map.before(start) : heard(start));
  const trail = new Trail(u, letter, initial, map.splineStartsSilent ? undefined : start[0]);
  const point = start.map((it, i) => (i === 0 && !map.heard ? trail.values[0] : u.state(f64, it)));
  const moveTo = (next: Point) => {
    const snapshot = next.map((it) => it.get());
    trail.push(heard(snapshot));
    setAll(point, snapshot);
  };
  if (map.heard) trail.values[0].set(heard(point));
  const restart = map.ownRestart?.[letter] ?? moveTo;
  if (map.restarts ?? true) when(anyChanged(u, start), () => restart(start, point, trail));
  return trail.play(inputs.freq, () => moveTo(map.next(point, parameters)));
}

export const chaos = <const Parameter extends string>(
  stem: string,
  letters: readonly Letter[],
  map: ChaoticMap<Parameter>,
) =>
  letters.map((letter) =>
    ugen(stem + letter, { rates: 'ar', inputs: ['freq', ...map.parameters, ...map.start] }, (u, inputs) =>
      orbit(u, inputs, letter, map),
    ),
  );
