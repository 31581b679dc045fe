/** 2^32 divided by the golden ratio: it scatters keys that count up in steps. */
const GOLDEN = 0x9e3779b9 | 0;

/** The slot for a key in a table whose size is a power of two, and at least 2. */
export function spread(key: number, size: number): number {
  return Math.imul(key, GOLDEN) >>> (Math.clz32(size) + 1);
}
