import type { BlockTimes, Spread } from './results.js';

export const sum = (values: Iterable<number>): number => [...values].reduce((a, b) => a + b, 0);

/** The least of the sorted values that at least this share of them does not exceed. */
export const quantile = (sorted: ArrayLike<number>, share: number): number =>
  sorted[Math.max(0, Math.ceil(share * sorted.length - 1e-9) - 1)];

export function spreadOf(repeats: readonly number[]): Spread {
  const sorted = repeats.toSorted((a, b) => a - b);
  const median = (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
  return { median, least: sorted[0], most: sorted[sorted.length - 1], repeats };
}

/** Every second percent up to 90, then ten steps for each further nine. */
const SHARES = [
  ...Array.from({ length: 45 }, (_, step) => step / 50),
  ...Array.from({ length: 41 }, (_, step) => 1 - 10 ** (-1 - step / 10)),
];

export function blockTimesOf(repeats: readonly Float32Array[], deadline: number): BlockTimes {
  const all = new Float32Array(sum(repeats.map(({ length }) => length)));
  repeats.reduce((at, times) => (all.set(times, at), at + times.length), 0);
  all.sort();
  const at = (share: number) => Number(quantile(all, share).toPrecision(6));
  const shares = [...SHARES.filter((share) => (1 - share) * all.length >= 1), 1];
  return {
    count: all.length,
    late: all.length - 1 - all.findLastIndex((time) => time <= deadline),
    median: at(0.5),
    percentile99: at(0.99),
    worst: at(1),
    quantiles: shares.map((share) => ({ share, microseconds: at(share) })),
  };
}
