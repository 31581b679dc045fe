/**
 * Bringing a number into a range, without branches. As in scsynth, a float that is less than one range
 * outside comes back by a single addition, which rounds differently from the general formula.
 */
import { Float, type FloatLike, type Int, type IntLike, f32, f64, i32, select } from '../../wasm/index.js';

/** The bounds as floats, at least as precise as `x`. */
const boundsOf = (x: Float, ...bounds: FloatLike[]) =>
  bounds.map((bound) => (x.isDouble || (bound instanceof Float && bound.isDouble) ? f64 : f32)(bound));

/** From `low` up to, but not including, `high`. An empty range gives `low`. */
export function wrap(value: Float, from: FloatLike, to: FloatLike): Float {
  const x = value.get();
  const [low, high] = boundsOf(x, from, to);
  const size = high.sub(low);
  const [above, below] = [x.ge(high), x.lt(low)];
  const near = select(above, x.sub(size), select(below, x.add(size), x));
  const far = select(high.eq(low), low, near.sub(size.mul(near.sub(low).div(size).floor())));
  return select(select(above, near.ge(high), near.lt(low)), far, near);
}

/** The remainder, with the sign of the divisor. A divisor of 0 gives 0. */
export const mod = (x: Float, divisor: FloatLike): Float => wrap(x, 0, divisor);

/** Reflects at both bounds. An empty range gives `low`. */
export function fold(value: Float, from: FloatLike, to: FloatLike): Float {
  const x = value.get();
  const [low, high] = boundsOf(x, from, to);
  const [above, below] = [x.ge(high), x.lt(low)];
  const near = select(above, high.add(high).sub(x), select(below, low.add(low).sub(x), x));
  const [size, offset] = [high.sub(low), x.sub(low)];
  const period = size.add(size);
  const phase = offset.sub(period.mul(offset.div(period).floor()));
  const far = select(high.eq(low), low, select(phase.ge(size), period.sub(phase), phase).add(low));
  return select(select(above, near.lt(low), near.ge(high)), far, near);
}

/** From 0 up to, but not including, a positive divisor. A divisor of 0 gives 0. */
export function modInt(x: Int, divisor: IntLike): Int {
  // The first subtraction matters only to a negative divisor, for which it gives scsynth's result.
  const remainder = select(x.ge(divisor), x.sub(divisor), x).rem(divisor);
  return select(remainder.lt(0), remainder.add(divisor), remainder);
}

/** From `low` to `high`, both included. */
export const wrapInt = (x: Int, low: IntLike, high: IntLike): Int =>
  modInt(x.sub(low), i32(high).sub(low).add(1)).add(low);

/** Reflects at `low` and `high`, both included. */
export function foldInt(x: Int, low: IntLike, high: IntLike): Int {
  const size = i32(high).sub(low);
  const phase = modInt(x.sub(low), size.shl(1));
  return select(phase.gt(size), size.shl(1).sub(phase), phase).add(low);
}
