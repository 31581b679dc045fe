import { i32, ints, kernel, range, variable } from '../../wasm/index.js';
import { CACHE_LINE } from '../../wasm/struct.js';

/**
 * (address, bytes): reads a word of each cache line, so that all are on their way at once, where work that jumps
 * about would wait for one after another. The result only keeps the loads from being optimised away.
 */
export const fetchLines = kernel('fetchLines', [i32, i32], i32, (address, bytes) => {
  const sum = variable(i32);
  range(0, bytes, CACHE_LINE, (offset) => sum.set(sum.add(ints(address.add(offset)).at(0))));
  return sum.get();
});
