/** Sums and maxima of arrays. */
import {
  type Float,
  type Int,
  type IntLike,
  broadcast,
  f32,
  floats,
  i32,
  kernel,
  lane,
  range,
  repeat,
  variable,
  when,
} from '../kit.js';

/** Adds up the vectors that `terms` gives for every fourth index below `count`. */
export function sumInVectors(count: IntLike, terms: (index: Int) => Float): Float {
  const sum = variable(f32, broadcast(f32(0)));
  range(0, count, 4, (index) => sum.set(sum.add(terms(index))));
  return sumOfLanes(sum);
}

export const sumOfLanes = (x: Float): Float =>
  lane(x, 0)
    .add(lane(x, 1))
    .add(lane(x, 2).add(lane(x, 3)));

/** (first array, second array, count) */
export const dotProduct = kernel('dotProduct', [i32, i32, i32], f32, (first, second, count) => {
  const [a, b] = [floats(first), floats(second)];
  // Four sums, so that none waits for its last addition.
  const sums = [0, 4, 8, 12].map(() => variable(f32, broadcast(f32(0))));
  const add = (i: Int, k: number) => sums[k].set(a.vectorAt(i, 4 * k).mulAdd(b.vectorAt(i, 4 * k), sums[k]));
  range(0, count.and(-16), 16, (i) => sums.forEach((_, k) => add(i, k)));
  range(count.and(-16), count.and(-4), 4, (i) => add(i, 0));
  const total = variable(f32, sumOfLanes(sums[0].add(sums[1]).add(sums[2].add(sums[3]))));
  range(count.and(-4), count, 1, (i) => total.set(a.at(i).mulAdd(b.at(i), total)));
  return total;
});

/** (array, count): the first place of the greatest value, or 0 if none is above zero. */
export const indexOfGreatest = kernel('indexOfGreatest', [i32, i32], i32, (array, count) => {
  const [best, greatest] = [variable(i32), variable(f32)];
  repeat(count, (i) =>
    when(floats(array).at(i).gt(greatest), () => {
      best.set(i);
      greatest.set(floats(array).at(i));
    }),
  );
  return best;
});
