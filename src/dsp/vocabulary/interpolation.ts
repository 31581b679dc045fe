/** Reading between samples. `at(k)` is the sample k places on from the one before the position. */
import type { Float } from '../../wasm/index.js';

export type Interpolation = (at: (offset: number) => Float, fraction: Float) => Float;

export const stepped: Interpolation = (at) => at(0).get();

export const linear: Interpolation = (at, fraction) => {
  const from = at(0).get();
  return from.add(at(1).sub(from).mul(fraction));
};

/** The Catmull-Rom spline through four samples. */
export const cubic: Interpolation = (at, x) => {
  const [y0, y1, y2, y3] = [-1, 0, 1, 2].map((offset) => at(offset).get());
  const c1 = y2.sub(y0).mul(0.5);
  const c2 = y0.sub(y1.mul(2.5)).add(y2.mul(2)).sub(y3.mul(0.5));
  const c3 = y3.sub(y0).mul(0.5).add(y1.sub(y2).mul(1.5));
  return c3.mul(x).add(c2).mul(x).add(c1).mul(x).add(y1);
};
