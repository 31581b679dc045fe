import type { Heap } from '../heap.js';
import type { World } from '../world.js';
import { Globals } from '../records.js';
import {
  CollectedHeap,
  RECORDS_OFFSET,
  ROOTS_OFFSET,
  SAMPLES_OFFSET,
  SEGMENTS_OFFSET,
  SEGMENT_LEAD,
  Segment,
  Shared,
  Space,
} from './records.js';

/** The generated code that the audio thread needs for heaps. */
export interface HeapCode {
  copy(target: number, source: number, bytes: number): void;
  free(address: number): void;
}

/** What the audio thread does to one heap, between blocks and while the collector is not at work on it. */
export class Snapshots {
  protected readonly memory: Heap;
  readonly #globals: number;

  constructor(
    world: World,
    private readonly code: HeapCode,
  ) {
    this.memory = world.heap;
    this.#globals = world.map.globals;
  }

  /** Makes a heap ready for the collector. All of its garbage must have been freed, and its buffers prepared. */
  take(heap: number): void {
    const { memory } = this;
    const count = memory.get(heap, CollectedHeap.segments);
    let spare = memory.get(heap, CollectedHeap.shared) + Shared.bytes;
    for (let i = 0, segment = heap + SEGMENTS_OFFSET; i < count; i++, segment += Segment.bytes) {
      const stack = memory.get(segment, Segment.stack);
      memory.set(segment, Segment.stack, memory.get(segment, Segment.takenStack));
      memory.set(segment, Segment.takenStack, stack);
      memory.set(segment, Segment.takenCount, memory.get(segment, Segment.stackCount));
      memory.set(segment, Segment.stackCount, 0);
      memory.set(segment, Segment.takenUsed, memory.get(segment, Segment.used));
      if (memory.get(segment, Segment.shadow) !== 0) {
        this.#swapShadow(segment, spare >> 2);
        spare += 4;
      } else if (memory.get(segment, Segment.scanned) !== 0) this.capture(segment);
    }
    const roots = memory.get(heap, CollectedHeap.roots);
    this.code.copy(heap + ROOTS_OFFSET, roots, memory.get(heap, CollectedHeap.rootBytes));
    memory.set(heap, CollectedHeap.takenSegments, count);
    memory.set(heap, CollectedHeap.takenIn, memory.get(this.#globals, Globals.block));
    memory.set(heap, CollectedHeap.ran, 0);
    memory.set(heap + RECORDS_OFFSET, Space.fresh, 0);
    memory.set(heap + SAMPLES_OFFSET, Space.fresh, 0);
  }

  /** Once the collector has finished: leaves the garbage to the heap's unit, which frees some in each block. */
  returnGarbage(heap: number): void {
    const { memory } = this;
    let garbage = 0;
    for (let i = memory.get(heap, CollectedHeap.takenSegments); i-- > 0;)
      garbage += memory.get(heap + SEGMENTS_OFFSET + i * Segment.bytes, Segment.takenCount);
    memory.set(heap, CollectedHeap.garbage, garbage);
  }

  /** Gives a heap's memory back to the pool; and the last heap of its kind, what they shared. */
  release(heap: number): void {
    const { memory, code } = this;
    for (let i = memory.get(heap, CollectedHeap.segments); i-- > 0;) {
      const segment = heap + SEGMENTS_OFFSET + i * Segment.bytes;
      if (memory.get(segment, Segment.shadow) !== 0) code.free(memory.get(segment, Segment.shadow));
      code.free(memory.get(segment, Segment.start) - SEGMENT_LEAD);
    }
    const shared = memory.get(heap, CollectedHeap.shared);
    code.free(heap);
    memory.set(shared, Shared.users, memory.get(shared, Shared.users) - 1);
    if (memory.get(shared, Shared.users) > 0) return;
    for (let i = memory.get(shared, Shared.buffers); i-- > 0;)
      code.free(memory.i32[((shared + Shared.bytes) >> 2) + i]);
    memory.set(shared, Shared.buffers, 0);
    memory.set(shared, Shared.prepared, 0);
  }

  /** Copies a part of a segment of records to the snapshot buffer. */
  copy(segment: number, offset: number, bytes: number): void {
    const { memory } = this;
    const source = memory.get(segment, Segment.start) + offset;
    this.code.copy(memory.get(segment, Segment.copy) + offset, source, bytes);
  }

  protected capture(segment: number): void {
    this.copy(segment, 0, this.memory.get(segment, Segment.used));
  }

  /** The old shadow block becomes the spare at once: nothing takes it before the collector has zeroed it. */
  #swapShadow(segment: number, spare: number): void {
    const { memory } = this;
    const shadow = memory.get(segment, Segment.shadow);
    memory.set(segment, Segment.takenShadow, shadow);
    memory.set(segment, Segment.takenCleanBytes, memory.get(segment, Segment.cleanBytes));
    memory.set(segment, Segment.shadow, memory.i32[spare]);
    memory.set(segment, Segment.cleanBytes, 1 << memory.get(memory.get(segment, Segment.space), Space.power));
    memory.i32[spare] = shadow;
  }
}
