/** Making a heap and its segments from the pool. Any thread that runs jobs. Nothing large is zeroed here. */
import { whileWriting } from '../../atomics-sync/rw-lock.js';
import {
  type Int,
  addressOf,
  bool,
  i32,
  ints,
  kernel,
  returnIf,
  select,
  variable,
  view,
  when,
  zeroBytes,
} from '../../wasm/index.js';
import { poolAlloc, poolFree } from '../pool.js';
import { globals, target } from '../target.js';
import {
  CollectedHeap,
  Entry,
  POWERS,
  RECORDS_OFFSET,
  RECORD_GRAIN_POWER,
  ROOTS_OFFSET,
  Registry,
  SAMPLES_OFFSET,
  SAMPLE_GRAIN_POWER,
  SEGMENT_LEAD,
  SHARED_BYTES,
  SHARED_OFFSET,
  Shared,
  Space,
} from './records.js';
import { allocatorOf, segmentAt, segmentBytesOf } from './views.js';

const registry = () => view(Registry, target().map.collected);

const locked = (work: () => void) => whileWriting(addressOf(registry().lock), work);

/** The shared buffer with that index, which is made if it is the next one; or 0. */
function sharedBuffer(address: Int, index: Int, bytes: Int): Int {
  const { buffers } = view(Shared, address);
  const slot = ints(address.add(Shared.bytes)).at(index);
  const buffer = variable(i32);
  locked(() => {
    when(buffers.eq(index), () => {
      slot.set(poolAlloc(bytes));
      buffers.set(buffers.add(i32(slot.ne(0))));
    });
    buffer.set(slot);
  });
  return buffer.get();
}

/** (heap, space): adds a segment to a space, and tells whether the pool had room. */
export const addSegment = kernel('addSegment', [i32, i32], bool, (heapAddress, spaceAddress) => {
  const [heap, space] = [view(CollectedHeap, heapAddress), view(Space, spaceAddress)];
  const bytes = segmentBytesOf(spaceAddress);
  const scanned = spaceAddress.eq(heapAddress.add(RECORDS_OFFSET));
  const shadowed = scanned.and(heap.hasBarrier.ne(0));
  const buffer = variable(i32);
  when(scanned, () => {
    buffer.set(sharedBuffer(heap.shared.get(), space.segments.get(), bytes));
    returnIf(buffer.eq(0), bool(false));
  });

  // One block holds the segment, its two stacks, its table and any lasting snapshot. Shadow blocks change hands.
  const grains = bytes.shr(space.grainPower);
  const stackBytes = grains.mul(Entry.bytes);
  const tableOffset = bytes.add(stackBytes.mul(2));
  const lastingOffset = tableOffset.add(grains.mul(4));
  const block = poolAlloc(lastingOffset.add(select(shadowed, bytes, 0)).add(SEGMENT_LEAD));
  returnIf(block.eq(0), bool(false));
  const segment = segmentAt(heapAddress, heap.segments);
  when(shadowed, () => {
    segment.shadow.set(poolAlloc(bytes));
    when(segment.shadow.eq(0), () => {
      poolFree(block);
      returnIf(true, bool(false));
    });
  });

  const start = block.add(SEGMENT_LEAD);
  segment.space.set(spaceAddress);
  segment.start.set(start);
  segment.scanned.set(i32(scanned));
  segment.stack.set(start.add(bytes));
  segment.takenStack.set(start.add(bytes).add(stackBytes));
  segment.table.set(start.add(tableOffset));
  segment.copy.set(select(shadowed, start.add(lastingOffset), buffer));
  allocatorOf(spaceAddress).addRegion(start, bytes);
  space.segments.set(space.segments.add(1));
  heap.segments.set(heap.segments.add(1));
  return bool(true);
});

/** (roots, rootBytes, hasBarrier, recordPower, samplePower or 0): a new heap, or 0 if the pool lacks room. */
export const createHeap = kernel(
  'createHeap',
  [i32, i32, i32, i32, i32],
  i32,
  (roots, rootBytes, hasBarrier, recordPower, samplePower) => {
    const address = poolAlloc(rootBytes.add(ROOTS_OFFSET));
    returnIf(address.eq(0), address);
    zeroBytes(address, ROOTS_OFFSET);
    const heap = view(CollectedHeap, address);
    const place = hasBarrier.mul(POWERS).add(recordPower);
    const shared = view(Shared, place.mul(SHARED_BYTES).add(target().map.collected + SHARED_OFFSET));
    heap.hasBarrier.set(hasBarrier);
    heap.shared.set(shared.address);
    heap.roots.set(roots);
    heap.rootBytes.set(rootBytes);
    heap.takenIn.set(globals().block);
    locked(() => {
      shared.users.set(shared.users.add(1));
      heap.next.set(registry().first);
      registry().first.set(address);
    });

    const open = (offset: number, power: Int, grainPower: number) => {
      const space = view(Space, address.add(offset));
      space.power.set(power);
      space.grainPower.set(grainPower);
      when(addSegment(address, space.address).not(), () => {
        heap.ended.set(1);
        returnIf(true, i32(0));
      });
    };
    open(RECORDS_OFFSET, recordPower, RECORD_GRAIN_POWER);
    when(samplePower.ne(0), () => open(SAMPLES_OFFSET, samplePower, SAMPLE_GRAIN_POWER));
    return address;
  },
);
