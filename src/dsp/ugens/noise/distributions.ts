/** Ways to draw a number from a range. */
import { type Float, type Random, f32, pow, truncated } from '../kit.js';

export type Distribution = (from: Random, low: Float, high: Float) => Float;

export const between = (share: Float, low: Float, high: Float) => share.mul(high.sub(low)).add(low);

export const uniform: Distribution = (from, low, high) => between(from.unipolar(), low, high);
export const exponential: Distribution = (from, low, high) => pow(high.div(low), from.unipolar()).mul(low);
export const whole: Distribution = (from, low, high) =>
  f32(from.below(truncated(high).sub(truncated(low)).add(1)).add(truncated(low)));
