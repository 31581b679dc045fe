import type { Float } from '../../wasm/index.js';

/** `c[0] + c[1] x + c[2] x² ...` by Horner's rule, in the precision of `x`. */
export function polynomial(x: Float, [first, ...rest]: readonly number[]): Float {
  return x.mulAdd(rest.length === 1 ? rest[0] : polynomial(x, rest), first);
}

/** The first `count` coefficients of a series. */
export const series = (count: number, coefficient: (n: number) => number): number[] =>
  Array.from({ length: count }, (_, n) => coefficient(n));

export const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));

/** The `count` coefficients of a polynomial that stays close to `f` in a range: it meets `f` at Chebyshev's nodes. */
export function fit(f: (x: number) => number, low: number, high: number, count: number): number[] {
  const nodes = series(count, (n) => low + (high - low) * Math.cos((Math.PI * (n + 0.5)) / (2 * count)) ** 2);
  const timesFactor = (terms: number[], root: number) =>
    [...terms, 0].map((term, n) => (n > 0 ? terms[n - 1] : 0) - root * term);
  const lagrange = nodes.map((node) => {
    const others = nodes.filter((other) => other !== node);
    return others.reduce(timesFactor, [others.reduce((scale, other) => scale / (node - other), f(node))]);
  });
  return series(count, (n) => lagrange.reduce((sum, terms) => sum + terms[n], 0));
}
