/** For kernels that work through unbroken stretches of samples. */
import {
  type Float,
  type Floats,
  type Int,
  type Var,
  floats,
  i32,
  lane,
  range,
  transpose,
  vector,
} from '../../wasm/index.js';

const TURN = 16;

/** The cells of a stretch at one place, or `ahead` samples further on. */
export type Place = (stretch: Floats, ahead?: number) => Var<Float>;

export const vectorsAt =
  (index: Int, further = 0): Place =>
  (stretch, ahead = 0) =>
    stretch.vectorAt(index, further + ahead);

/**
 * Goes through `count` samples, a power of two, in turns of up to 16. A turn gets a place for each vector, or for
 * its one sample if `count` is below four. V8 then computes each address once a turn, and not once a vector.
 */
export function inTurns(count: number, turn: (places: Place[]) => void): void {
  const length = count < 4 ? 1 : Math.min(count, TURN);
  const placesFrom = (index: Int): Place[] =>
    length === 1
      ? [(stretch, ahead) => stretch.at(index, ahead)]
      : Array.from({ length: length / 4 }, (_, k) => vectorsAt(index, 4 * k));
  if (count === length) turn(placesFrom(i32(0)));
  else range(0, count, length, (index) => turn(placesFrom(index)));
}

/** The same, for a body that does one place at a time. */
export const eachPlace = (count: number, body: (at: Place) => void): void =>
  inTurns(count, (places) => places.forEach((at) => body(at)));

/** Takes four signals at one place through a recurrence, whose `step` does one sample with a lane for each. */
export function sideBySide(signals: readonly Float[], step: (samples: Float) => Float): Float[] {
  if (signals[0].instr.wide) return transpose(transpose(signals).map(step));
  const [a, b, c, d] = signals;
  const results = step(vector(a, b, c, d));
  return signals.map((_, k) => lane(results, k));
}

/** For a vector of indices: the samples there, and those one, two and three further on. */
export function neighbours(samples: Floats, indices: Int): Float[] {
  const { address } = samples.from(indices);
  return transpose([0, 1, 2, 3].map((k) => floats(lane(address, k)).vectorAt(0).get()));
}

export const sumOf = (values: readonly Float[]): Float => values.reduce((total, value) => total.add(value));
