import { target } from '../../memory/target.js';
import { type Float, type Int, i32, select } from '../../wasm/index.js';

/** Zero for what is tiny, huge or NaN. scsynth does this to a filter's state after each block. */
export function zapGremlins(x: Float): Float {
  const size = x.abs();
  return select(size.gt(1e-15).and(size.lt(1e15)), x, 0);
}

/**
 * For what feeds back unzapped in scsynth, whose processor flushes subnormal numbers. They are slow, and a
 * decay can stick at them. Where ours does so too, this costs nothing.
 */
export function flushed(x: Float): Float {
  return target().config.keepsSubnormals ? select(x.abs().lt(1e-30), 0, x) : x;
}

/** Truncates as scsynth does on x86: NaN, and what no integer can hold, become the lowest integer. */
export const truncated = (x: Float): Int => select(x.abs().lt(2 ** 31), i32(x), i32(-(2 ** 31)));
