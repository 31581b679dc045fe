/** Rounding by the addition of a large number, which pushes the fraction out. */
import type { Float, Int } from '../../wasm/index.js';

/** Added to a double, this leaves the nearest integer in the low word. */
export const ROUNDING_BIAS = 1.5 * 2 ** 52;
/** Added to a single float, this leaves the nearest integer in the low bits. */
export const SINGLE_ROUNDING_BIAS = 1.5 * 2 ** 23;

/** Of a double. It wraps around, and so is far quicker than `i32`, which tests for overflow. */
export const nearestInt = (x: Float): Int => x.add(ROUNDING_BIAS).lowWord();

/**
 * Splits `x + shift π` into a whole number of `parts` of π, which is in the low bits of `biased`, and the `rest`.
 * `pi` is π as a sum, whose first terms are so short that their multiples are exact.
 */
export function reduceAngle(
  x: Float,
  pi: readonly number[],
  shift: number,
  parts = 1,
): { biased: Float; rest: Float } {
  const bias = x.isDouble ? ROUNDING_BIAS : SINGLE_ROUNDING_BIAS;
  const biased = x
    .mul(parts / Math.PI)
    .add(shift)
    .add(bias);
  const halfTurns = biased
    .sub(bias)
    .sub(shift)
    .mul(1 / parts);
  return { biased, rest: pi.reduce((rest: Float, term) => rest.sub(halfTurns.mul(term)), x) };
}
