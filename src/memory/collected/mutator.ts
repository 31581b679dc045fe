/** What a unit does to its heap during a block: allocating, freeing what the collector has returned, and the barrier. */
import {
  type Int,
  breakIf,
  cell,
  copyBytes,
  i32,
  kernel,
  procedure,
  range,
  repeat,
  returnIf,
  variable,
  view,
  when,
  zeroBytes,
} from '../../wasm/index.js';
import { HEADER_BYTES } from '../tlsf.js';
import { addSegment } from './creation.js';
import { CollectedHeap, Entry, MOST_GROWTH, Space } from './records.js';
import { allocatorOf, findSegment, segmentBytesOf, segmentHolding } from './views.js';

/** Freeing one block takes some tens of nanoseconds. Two for each allocation keep up with any unit. */
export const FREES = { perBlock: 128, perAllocation: 2, beforeGivingUp: 1024 } as const;
/** Up to this size, a loop zeroes sooner than a call into the engine. */
const SMALL_BYTES = 64;

const entryAt = (stack: Int, index: Int) => view(Entry, stack.add(index.mul(Entry.bytes)));

/** (heap, most): frees up to so many blocks of garbage. */
export const freeGarbage = procedure('freeGarbage', [i32, i32], (heap, most) => {
  const { garbage } = view(CollectedHeap, heap);
  repeat(most, () => {
    breakIf(garbage.eq(0));
    garbage.set(garbage.sub(1));
    const { space, start, used, takenStack, takenCount } = findSegment(heap, (it) => it.takenCount.ne(0));
    takenCount.set(takenCount.sub(1));
    const free = allocatorOf(space).free(entryAt(takenStack, takenCount).at.get());
    const offset = free.address.sub(start);
    when(offset.add(free.size).eq(segmentBytesOf(space)), () => used.set(offset));
  });
});

const take = kernel('takeFromSpace', [i32, i32], i32, (space, size) => allocatorOf(space).alloc(size));

/** (heap, space, bytes): a zeroed block, or 0. `bytes` is a multiple of 4, from 4 to 2^30. */
export const allocateBlock = kernel('allocateBlock', [i32, i32, i32], i32, (heap, spaceAddress, bytes) => {
  const { garbage, hasBarrier } = view(CollectedHeap, heap);
  const space = view(Space, spaceAddress);
  const grain = i32(1).shl(space.grainPower);
  const size = bytes.add(grain.add(HEADER_BYTES - 1)).and(grain.neg());
  returnIf(size.gt(segmentBytesOf(spaceAddress)), i32(0));

  when(garbage.ne(0), () => freeGarbage(heap, FREES.perAllocation));
  const address = variable(i32, take(spaceAddress, size));
  when(address.eq(0), () => {
    freeGarbage(heap, FREES.beforeGivingUp);
    address.set(take(spaceAddress, size));
    when(address.eq(0).and(hasBarrier.ne(0)).and(space.segments.lt(MOST_GROWTH)), () =>
      when(addSegment(heap, spaceAddress), () => address.set(take(spaceAddress, size))),
    );
    returnIf(address.eq(0), i32(0));
  });

  const { start, used, stack, stackCount, shadow, cleanBytes } = segmentHolding(heap, address);
  const entry = entryAt(stack, stackCount);
  entry.at.set(address);
  entry.size.set(bytes);
  stackCount.set(stackCount.add(1));
  space.fresh.set(space.fresh.add(size));
  used.set(used.max(address.sub(start).add(size)));
  when(shadow.ne(0).and(cleanBytes.lt(used)), () => {
    zeroBytes(shadow.add(cleanBytes), used.sub(cleanBytes));
    cleanBytes.set(used);
  });
  when(
    bytes.le(SMALL_BYTES),
    () => range(0, bytes, 4, (offset) => cell(i32, address.add(offset)).set(0)),
    () => zeroBytes(address, bytes),
  );
  return address;
});

/** What a space's blocks take, with the garbage that has not come back yet. */
export const heldBytesOf = (space: Int): Int =>
  segmentBytesOf(space).mul(view(Space, space).segments).sub(allocatorOf(space).freeBytes);

/**
 * (heap, place, pointer): the write barrier. Setting the lowest bit tells a null pointer from an unwritten word,
 * and moves no pointer out of its block, since sizes are even.
 */
export const notePointer = procedure('notePointer', [i32, i32, i32], (heap, place, pointer) => {
  const { start, shadow } = segmentHolding(heap, place);
  when(shadow.ne(0), () => cell(i32, shadow.add(place.sub(start))).set(pointer.or(1)));
});

/** For the audio thread's snapshots: JavaScript copies shared memory three times more slowly. */
export const copySnapshot = procedure('copySnapshot', [i32, i32, i32], copyBytes);
