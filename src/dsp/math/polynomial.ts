import type { Float } from '../../wasm/index.js';

/** `c[0] + c[1] x + c[2] x² ...` by Horner's rule, in the precision of `x`. */
export function polynomial(x: Float, [first, ...rest]: readonly number[]): Float {
  return (rest.length === 1 ? x.mul(rest[0]) : polynomial(x, rest).mul(x)).add(first);
}

/** The first `count` coefficients of a series. */
export const series = (count: number, coefficient: (n: number) => number): number[] =>
  Array.from({ length: count }, (_, n) => coefficient(n));

export const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));
