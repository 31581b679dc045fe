/** For samples that are kept in a ring. */
import { type Int, i32, select } from '../../wasm/index.js';

/** The greatest that is not above `count`, and at least 1. */
export const powerOfTwoBelow = (count: Int): Int => i32(1).shl(count.max(1).leadingZeros().subFrom(31));

/**
 * The head after `count` more samples, which is no more than the ring holds. A head is the place of the next
 * sample, plus `size` once the ring is full.
 */
export function movedOn({ head, size }: { readonly head: Int; readonly size: Int }, count: number): Int {
  const next = head.add(count);
  return select(next.sub(size).lt(size), next, next.sub(size));
}
