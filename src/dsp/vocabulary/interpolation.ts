/** Reading between samples. `at(k)` is the sample k places on from the one before the position. */
import { type Float, f32 } from '../../wasm/index.js';
export type Interpolation = (at: (offset: number) => Float, fraction: Float) => Float;

export const stepped: Interpolation = (at) => at(0).get();

export const linear: Interpolation = (at, fraction) => {
  const from = at(0).get();
  return at(1).sub(from).mulAdd(fraction, from);
};

/** The Catmull-Rom spline through four samples. */
export const cubic: Interpolation = (at, x) => {
  const [y0, y1, y2, y3] = [-1, 0, 1, 2].map((offset) => at(offset).get());
  // The straight line, bent by the second difference, which moves by the third.
  const rise = y2.sub(y1);
  const second = y0.sub(y1).add(rise);
  const third = rise.mulAdd(-3, y3.sub(y0));
  return third.mulAdd(x, second).mulAdd(x.mulAdd(0.5, -0.5), rise).mulAdd(x, y1);
};

/** For many reads at one fraction. The spline is then a weighted sum, whose weights are found once. */
export function atFraction(interpolate: Interpolation, x: Float): (at: (offset: number) => Float) => Float {
  if (interpolate !== cubic) return (at) => interpolate(at, x);
  const rest = x.subFrom(1);
  const bend = x.mul(rest).mul(-0.5);
  const [before, after] = [bend.mul(rest), bend.mul(x)];
  const weights = [before, before.mulAdd(-2, rest).add(after), after.mulAdd(-2, x).add(before), after];
  return (at) => weights.reduce((sum, weight, i) => weight.mulAdd(at(i - 1), sum), f32(0));
}
