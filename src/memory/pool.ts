/** The real-time pool: one allocator that all threads share, behind a spin lock. */
import { whileWriting } from '../atomics-sync/rw-lock.js';
import { i32, kernel, procedure, variable, when } from '../wasm/index.js';
import { CACHE_LINE, alignUp } from '../wasm/struct.js';
import { target } from './target.js';
import { HEADER_BYTES, TLSF_BYTES, Tlsf } from './tlsf.js';

/** Sizes are whole cache lines, and what is handed out starts on one, so threads never share a line. */
const GRAIN = CACHE_LINE;
/** The pool starts with its lock, and then its allocator. */
const LOCK_BYTES = 8;
const CONTROL_BYTES = alignUp(LOCK_BYTES + TLSF_BYTES + HEADER_BYTES, GRAIN);

const allocator = () => new Tlsf(target().map.pool.start + LOCK_BYTES, GRAIN);

const locked = (work: () => void) => whileWriting(i32(target().map.pool.start), work);

export const poolInit = procedure('poolInit', [], () => {
  const { start, bytes } = target().map.pool;
  const size = Math.floor((bytes - CONTROL_BYTES) / GRAIN) * GRAIN;
  if (size > 0) allocator().addRegion(i32(start + CONTROL_BYTES), i32(size));
});

/** The address of so many bytes, which are not zeroed; or 0. */
export const poolAlloc = kernel('poolAlloc', [i32], i32, (bytes) => {
  const address = variable(i32);
  when(bytes.below(target().map.pool.bytes), () =>
    locked(() => address.set(allocator().alloc(bytes.add(HEADER_BYTES + GRAIN - 1).and(-GRAIN)))),
  );
  return address;
});

export const poolFree = procedure('poolFree', [i32], (address) => locked(() => allocator().free(address)));

export const poolFreeBytes = kernel('poolFreeBytes', [], i32, () => allocator().freeBytes);

/** The largest request that is sure to succeed. Call it between blocks. */
export const poolLargestFree = kernel('poolLargestFree', [], i32, () => allocator().largestFree);
