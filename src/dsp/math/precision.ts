import { Float, type FloatLike, f32, f64, pureKernel } from '../../wasm/index.js';

export type MathFunction = (x: Float) => Float;

/**
 * A function computed in double precision, whose result has the precision of its argument. A single
 * result is therefore rounded correctly, as the C library's all but always is. That matters: a
 * frequency that is off in its last bit drifts out of phase with scsynth within seconds.
 */
export function inDoubles(name: string, body: MathFunction): MathFunction {
  const compute = pureKernel(name, [f64], f64, body);
  return (x) => (x.isDouble ? compute(x) : f32(compute(x)));
}

/** Likewise for two arguments. The result is double if either is. */
export function pairInDoubles(
  name: string,
  body: (x: Float, y: Float) => Float,
): (x: FloatLike, y: FloatLike) => Float {
  const compute = pureKernel(name, [f64, f64], f64, body);
  return (x, y) =>
    [x, y].some((it) => it instanceof Float && it.isDouble) ? compute(x, y) : f32(compute(f32(x), f32(y)));
}
