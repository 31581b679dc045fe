import type { Int } from '../kit.js';

/** Thomas Wang's 32-bit integer hash. */
export function hash(key: Int): Int {
  const a = key.add(key.shl(15).xor(-1));
  const b = a.xor(a.shrUnsigned(10));
  const c = b.add(b.shl(3));
  const d = c.xor(c.shrUnsigned(6));
  const e = d.add(d.shl(11).xor(-1));
  return e.xor(e.shrUnsigned(16));
}
