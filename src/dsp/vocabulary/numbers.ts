import { type Float, type Int, i32, select } from '../../wasm/index.js';

/** Zero for what is tiny, huge or NaN. scsynth does this to a filter's state after each block. */
export function zapGremlins(x: Float): Float {
  const size = x.abs();
  return select(size.gt(1e-15).and(size.lt(1e15)), x, 0);
}

/** Truncates as scsynth does on x86: NaN, and what no integer can hold, become the lowest integer. */
export const truncated = (x: Float): Int => select(x.abs().lt(2 ** 31), i32(x), i32(-(2 ** 31)));
