import { type Float, select } from '../../wasm/index.js';
import { pairInDoubles } from './precision.js';

export const hypot = pairInDoubles('hypot', (x, y) => x.squared().add(y.squared()).sqrt());

/** The remainder, with the sign of `x`, as in C. Exact for single floats whose quotient is below 2^29. */
export const fmod = pairInDoubles('fmod', (x, y) =>
  select(x.abs().lt(y.abs()), x, x.sub(y.mul(x.div(y).trunc()))),
);

/**
 * `1 / x` as scsynth refines it from the processor's 12-bit estimate: 1 gives 0.99999994, and 0 and
 * infinity give NaN. Processors differ a little in that estimate, and so in the result's last bit.
 */
export function reciprocal(x: Float): Float {
  const middle = x.bits().and(-0x1000).or(0x800).asFloat();
  const estimate = middle.divInto(1).bits().add(0x400).and(-0x800).asFloat();
  return estimate.mul(x).subFrom(1).mul(estimate).add(estimate);
}
