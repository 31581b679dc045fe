/** Sums, ranks and matrix products of arrays of floats. */
import {
  type Float,
  type Floats,
  type Int,
  type IntLike,
  type Var,
  broadcast,
  copyBytes,
  f32,
  floats,
  i32,
  kernel,
  lane,
  procedure,
  range,
  repeat,
  returnIf,
  table,
  variable,
  when,
} from '../kit.js';

/** Adds up a term for each index. Four vectors of sums run side by side, so that no addition waits. */
function accumulate(count: Int, term: (read: (array: Int) => Float) => Float): Float {
  const add = (total: Var<Float>, read: (array: Floats) => Float) =>
    total.set(total.add(term((array) => read(floats(array)).get())));
  const totals = [0, 1, 2, 3].map(() => variable(f32, broadcast(f32(0))));
  const [inSixteens, inFours] = [count.and(-16), count.and(-4)];
  range(0, inSixteens, 16, (i) => totals.forEach((it, k) => add(it, (array) => array.vectorAt(i, 4 * k))));
  range(inSixteens, inFours, 4, (i) => add(totals[0], (array) => array.vectorAt(i)));
  const inPairs = ([a, b, c, d]: Float[]) => a.add(b).add(c.add(d));
  const lanes = inPairs(totals);
  const total = variable(f32, inPairs([0, 1, 2, 3].map((k) => lane(lanes, k))));
  range(inFours, count, 1, (i) => add(total, (array) => array.at(i)));
  return total;
}

const sumOf = kernel('sum', [i32, i32], f32, (a, count) => accumulate(count, (read) => read(a)));
const dotOf = kernel('dot', [i32, i32, i32], f32, (a, b, count) =>
  accumulate(count, (read) => read(a).mul(read(b))),
);

export const sum = (a: Floats, count: IntLike): Float => sumOf(a.address, count);
export const dot = (a: Floats, b: Floats, count: IntLike): Float => dotOf(a.address, b.address, count);

/** (values, count, rank): what would stand at `rank` if they were sorted. NaN if NaNs leave no such place. */
export const ranked = kernel('ranked', [i32, i32, i32], f32, (address, count, rank) => {
  const values = floats(address);
  repeat(count, (i) => {
    const candidate = values.at(i).get();
    const [below, upTo] = [variable(i32), variable(i32)];
    repeat(count, (k) => {
      below.set(below.add(i32(values.at(k).lt(candidate))));
      upTo.set(upTo.add(i32(values.at(k).le(candidate))));
    });
    returnIf(below.le(rank).and(rank.lt(upTo)), candidate);
  });
  return f32(NaN);
});

/** Puts a value at the front of a history, newest first, and drops the oldest. */
export function remember(history: Floats, length: IntLike, value: Float): void {
  copyBytes(history.from(1).address, history.address, i32(length).sub(1).shl(2));
  history.at(0).set(value);
}

/** The first index with the highest score, or 0 if no score is above `floor`. */
export function bestOf(count: IntLike, score: (index: Int) => Float, floor = -Infinity): Int {
  const [best, highest] = [variable(i32), variable(f32, floor)];
  repeat(count, (index) => {
    const value = score(index).get();
    when(value.gt(highest), () => {
      highest.set(value);
      best.set(index);
    });
  });
  return best.get();
}

/** Each row is stored as its first column, its length, and so many weights. */
const multiply = procedure('multiply', [i32, i32, i32, i32], (rows, count, input, output) => {
  const next = variable(i32, rows);
  repeat(count, (index) => {
    const row = floats(next.get());
    const [first, length, weights] = [i32(row.at(0)), i32(row.at(1)), row.from(2)];
    floats(output)
      .at(index)
      .set(dot(weights, floats(input).from(first), length));
    next.set(weights.from(length).address);
  });
});

/** A constant matrix, as a function that multiplies by its first `count` rows. Zeros at a row's ends cost nothing. */
export function matrix(name: string, rows: () => number[][]) {
  return (input: Floats, output: Floats, count: IntLike): void => {
    const packed = rows().flatMap((row) => {
      const used = row.flatMap((weight, column) => (weight === 0 ? [] : [column]));
      const weights = row.slice(used[0], used[used.length - 1] + 1);
      return [used[0], weights.length, ...weights];
    });
    const stored = table(name, packed.length, (index) => packed[index]);
    multiply(stored().address, count, input.address, output.address);
  };
}
