import { Float, type FloatLike, f32, f64, pureKernel } from '../../wasm/index.js';

export type MathFunction = (x: Float) => Float;
type PairFunction = (x: Float, y: Float) => Float;

/**
 * A function computed in double precision, whose result has the precision of its argument. A single
 * result is therefore rounded correctly, as the C library's all but always is. That matters: a
 * frequency that is off in its last bit drifts out of phase with scsynth within seconds.
 * `forSingles`, also given a double, can follow the library where it does not round correctly.
 */
export function inDoubles(name: string, body: MathFunction, forSingles = body): MathFunction {
  const double = pureKernel(name, [f64], f64, body);
  const single = pureKernel(`${name}f`, [f32], f32, (x) => forSingles(f64(x)));
  return (x) => (x.isDouble ? double(x) : single(x));
}

/** Likewise for two arguments. The result is double if either is. */
export function pairInDoubles(
  name: string,
  body: PairFunction,
  forSingles = body,
): (x: FloatLike, y: FloatLike) => Float {
  const double = pureKernel(name, [f64, f64], f64, body);
  const single = pureKernel(`${name}f`, [f32, f32], f32, (x, y) => forSingles(f64(x), f64(y)));
  return (x, y) => ([x, y].some((it) => it instanceof Float && it.isDouble) ? double : single)(x, y);
}
