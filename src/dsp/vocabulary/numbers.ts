import { type Float, select } from '../../wasm/index.js';

/** Zero for what is tiny, huge or NaN. scsynth does this to a filter's state after each block. */
export function zapGremlins(x: Float): Float {
  const size = x.abs();
  return select(size.gt(1e-15).and(size.lt(1e15)), x, 0);
}
