import { select } from '../../wasm/index.js';
import { pairInDoubles } from './precision.js';

export const hypot = pairInDoubles('hypot', (x, y) => x.squared().add(y.squared()).sqrt());

/** The remainder, with the sign of `x`, as in C. Exact for single floats whose quotient is below 2^29. */
export const fmod = pairInDoubles('fmod', (x, y) =>
  select(x.abs().lt(y.abs()), x, x.sub(y.mul(x.div(y).trunc()))),
);
