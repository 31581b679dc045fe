/**
 * A sum of two-pole resonators, for Klang and Klank. They ring in single precision, where rounding is
 * audible in the pitch, so each must compute in scsynth's order. The speed comes from running many at once.
 */
import { target } from '../../../memory/target.js';
import {
  EACH_LANE,
  type Float,
  type Floats,
  type Int,
  LANES,
  type Unit,
  broadcast,
  f32,
  floats,
  i32,
  lane,
  procedure,
  range,
  repeat,
  transpose,
  variable,
} from '../kit.js';

/** A resonator's fields: its last two values, and its coefficients. */
const FIELDS = ['y1', 'y2', 'b1', 'b2', 'gain'] as const;
export type Resonator = Record<(typeof FIELDS)[number], Float>;

/** Four resonators make a group, in which each field is one vector. */
const GROUP_FLOATS = LANES * FIELDS.length;
/** So many groups run side by side, which is enough to hide the wait for each one's last value. */
const MOST_GROUPS = 4;

export interface Model {
  next(resonator: Resonator, input: Float): Float;
  heard(resonator: Resonator, value: Float): Float;
  /** What is kept of a value between blocks. */
  kept(value: Float): Float;
}

const sum = (values: readonly Float[]) => values.reduce((total, value) => total.add(value));

/** A field of one resonator, or with `wide`, of the group that it begins. */
const fieldAt = (place: Floats, field: number, wide: boolean) =>
  wide ? place.vectorAt(field * LANES) : place.at(field * LANES);

const load = (place: Floats, wide: boolean) =>
  Object.fromEntries(FIELDS.map((name, i) => [name, fieldAt(place, i, wide).get()])) as Resonator;

export function storeResonator(address: Int, resonator: Resonator): void {
  FIELDS.forEach((name, i) => fieldAt(floats(address), i, false).set(resonator[name]));
}

/** Runs resonators with their values in registers. `loop` calls its argument once per sample. */
function ring<T>(
  model: Model,
  places: Floats[],
  wide: boolean,
  loop: (step: (input: Float) => Float) => T,
): T {
  const resonators = places.map((place) => {
    const resonator = load(place, wide);
    return { ...resonator, y1: variable(f32, resonator.y1), y2: variable(f32, resonator.y2), place };
  });
  const result = loop((input) =>
    sum(
      resonators.map((resonator) => {
        const y0 = model.next(resonator, input);
        resonator.y2.set(resonator.y1);
        resonator.y1.set(y0);
        return model.heard(resonator, y0);
      }),
    ),
  );
  for (const { y1, y2, place } of resonators)
    [y1, y2].forEach((y, i) => fieldAt(place, i, wide).set(model.kept(y)));
  return result;
}

/** (sums, output): adds up the lanes of each sample's vector. */
const addLanes = procedure('addLanes', [i32, i32], (from, to) => {
  const { blockSize } = target().config;
  const [sumAt, inVectors] = [
    (i: Int, ahead = 0) =>
      floats(from)
        .vectorAt(i.mul(LANES), ahead * LANES)
        .get(),
    blockSize & -LANES,
  ];
  range(0, inVectors, LANES, (i) =>
    floats(to)
      .vectorAt(i)
      .set(sum(transpose(EACH_LANE.map((k) => sumAt(i, k))))),
  );
  range(inVectors, blockSize, 1, (i) =>
    floats(to)
      .at(i)
      .set(sum(EACH_LANE.map((k) => lane(sumAt(i), k)))),
  );
});

export interface Bank {
  /** The address of each resonator, for `storeResonator`. */
  readonly addresses: Int[];
  run(input: Float): Float;
}

/** Defines a kind of bank. The result declares one with so many resonators. */
export function resonatorBank(name: string, model: Model): (u: Unit, count: number) => Bank {
  /** (groups, input, sums): by the number of groups, and whether it adds to the sums or starts them. */
  const passes = Array.from({ length: MOST_GROUPS }, (_, last) =>
    [false, true].map((adds) =>
      procedure(`${name} ${last + 1}${adds ? ' more' : ''}`, [i32, i32, i32], (groups, input, sums) => {
        const places = Array.from({ length: last + 1 }, (_, i) => floats(groups).from(i * GROUP_FLOATS));
        ring(model, places, true, (step) =>
          repeat(target().config.blockSize, (i) => {
            const total = floats(sums).vectorAt(i.mul(LANES));
            const own = step(broadcast(floats(input).at(i).get()));
            total.set(adds ? total.add(own) : own);
          }),
        );
      }),
    ),
  );

  return (u, count) => {
    if (u.rate !== 'audio') throw new Error('it runs at audio rate only');
    const groups = Math.ceil(count / LANES);
    const memory = floats(u.memory(4 * GROUP_FLOATS * groups));
    const places = Array.from({ length: count }, (_, i) =>
      memory.from(Math.floor(i / LANES) * GROUP_FLOATS + (i % LANES)),
    );
    const run = (input: Float) => {
      if (count === 0) return f32(0);
      // The first sample leaves no trace.
      if (u.starting)
        return sum(
          places.map((place) => load(place, false)).map((it) => model.heard(it, model.next(it, input))),
        );
      // A single group would only wait for itself. As a plain step, it shares vectors with other voices.
      if (groups === 1) return ring(model, places, false, (step) => u.samples(() => step(input)));
      const [samples, sums, output] = [u.samplesOf(input), u.scratch(4 * LANES * u.length), u.newSignal()];
      for (let first = 0; first < groups; first += MOST_GROUPS) {
        const pass = passes[Math.min(MOST_GROUPS, groups - first) - 1][Number(first > 0)];
        pass(memory.from(first * GROUP_FLOATS).address, samples.address, sums);
      }
      addLanes(sums, output.samples.address);
      u.costs(groups * u.length);
      return output;
    };
    return { addresses: places.map((place) => place.address), run };
  };
}
