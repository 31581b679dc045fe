/** What the chaotic generators share: they iterate `freq` times per second, and join up the latest values. */
import {
  type Bool,
  type Float,
  type FloatLike,
  type Input,
  type Interpolation,
  type Signal,
  type Unit,
  type Var,
  bool,
  f32,
  f64,
  linear,
  previous,
  select,
  stepped,
  when,
} from '../kit.js';

/** The same spline as `cubic`, by powers of `x`. When a map runs away, this gives NaN and infinity where scsynth does. */
const spline: Interpolation = (at, x) => {
  const [y0, y1, y2, y3] = [-1, 0, 1, 2].map((offset) => at(offset).get());
  const [slope, fall] = [y2.sub(y0).mul(0.5), y1.sub(y2)];
  const bend = slope.add(fall);
  const c3 = y3.sub(y1).mulAdd(0.5, bend.add(fall));
  return c3.mul(x).sub(c3.add(bend)).mulAdd(x, slope).mulAdd(x, y1);
};

/** By the last letter of a UGen's name: how many values it joins, and how. */
const JOININGS = {
  N: { count: 1, interpolate: stepped },
  L: { count: 2, interpolate: linear },
  C: { count: 4, interpolate: spline },
} satisfies Record<string, { count: number; interpolate: Interpolation }>;

export type Letter = keyof typeof JOININGS;

/** The spline through these, newest first, is `1 + x + x² + x³`. */
const ALL_COEFFICIENTS_ONE = [13, 4, 1, 2];

/** The latest values of a map. */
export class Trail {
  /** Newest first. */
  readonly values: readonly Var<Float>[];
  /** A spline keeps its course until the next iteration, whatever happens to the values. */
  readonly #joined: readonly Var<Float>[];

  /** As in scsynth, a spline starts with all four coefficients at `firstCoefficients`. */
  constructor(
    private readonly u: Unit,
    private readonly letter: Letter,
    initial: (age: number) => Float,
    firstCoefficients: Float = f32(0),
  ) {
    this.values = Array.from({ length: JOININGS[letter].count }, (_, age) =>
      u.state(f64, () => initial(age)),
    );
    this.#joined =
      letter === 'C'
        ? ALL_COEFFICIENTS_ONE.map((it) => u.state(f64, () => f64(firstCoefficients).mul(it)))
        : this.values;
  }

  /** Values beyond those that it keeps are ignored. */
  set(values: readonly FloatLike[]): void {
    setAll(this.values, values);
  }

  push(newest: Float): void {
    this.set([newest, ...this.values]);
  }

  at(fraction: Float): Float {
    return JOININGS[this.letter].interpolate(
      (offset) => this.#joined[(this.#joined.length >> 1) - offset],
      fraction,
    );
  }

  /** Calls `iterate` at a frequency, at most once per sample. `read` is told the share of a period since then. */
  play(freq: Input, iterate: () => void, read = (fraction: Float) => this.at(fraction)): Signal {
    const { u } = this;
    const [elapsed, fraction] = [u.state(f32), u.state(f64)];
    const [period, pace] = u.memo([freq], () => {
      const samples = select(freq.lt(u.sampleRate), f32(f64(freq.max(0.001)).divInto(u.sampleRate)), 1);
      return [samples, f64(samples.divInto(1))];
    });
    return u.samples(() => {
      when(elapsed.ge(period), () => {
        elapsed.set(elapsed.sub(period));
        if (this.letter !== 'N') fraction.set(0);
        iterate();
        if (this.#joined !== this.values) setAll(this.#joined, this.values);
      });
      const output = f32(read(fraction));
      elapsed.set(elapsed.add(1));
      if (this.letter !== 'N') fraction.set(fraction.add(pace));
      return output;
    });
  }
}

/** Sets them all at once, so a value may be one of the variables. */
export function setAll(variables: readonly Var<Float>[], values: readonly FloatLike[]): void {
  const snapshots = values.map((it) => f64(it).get());
  variables.forEach((it, i) => it.set(snapshots[i]));
}

export const anyChanged = (u: Unit, inputs: readonly Input[]): Bool =>
  inputs.filter((it) => !it.isFixed).reduce((changed, it) => changed.or(it.ne(previous(u, it))), bool(false));
