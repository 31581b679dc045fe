import type { Bool, Float, FloatLike } from '../../wasm/index.js';

const MANTISSA_BITS = 23;

export interface StraightSum {
  /** The value after `index + 1` steps. */
  at(index: FloatLike): Float;
  readonly last: Float;
  /** Whether these are the very values that the additions would give. */
  readonly exact: Bool;
}

/** `count` additions of a slope in single precision. While the exponent stays the same, all round alike, and make a line. */
export function straightSum(value: Float, slope: Float, count: number): StraightSum {
  const first = value.add(slope);
  const rise = first.add(slope).sub(first);
  const at = (index: FloatLike) => first.add(rise.mul(index));
  const last = at(count - 1);
  return {
    at,
    last,
    exact: last
      .bits()
      .xor(value.bits())
      .below(2 ** MANTISSA_BITS),
  };
}
