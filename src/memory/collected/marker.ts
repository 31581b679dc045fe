import type { Heap } from '../heap.js';
import {
  CollectedHeap,
  Entry,
  MOST_GROWTH,
  ROOTS_OFFSET,
  SEGMENTS_OFFSET,
  Segment,
  Space,
} from './records.js';

/** In the table's word for a block's first grain, beside its size. Its other grains hold how far back that word is. */
const MARKED = 1;
const ENTRY_WORDS = Entry.bytes / 4;
const [AT, SIZE] = [Entry.at.offset / 4, Entry.size.offset / 4];

/** A segment, as of its snapshot. `table`, `stack` and `copy` count words. */
class Part {
  segment = 0;
  start = 0;
  used = 0;
  grainPower = 0;
  scanned = false;
  table = 0;
  copy = 0;
  /** It brings the new blocks, then holds those that are marked but not yet scanned, and takes the garbage back. */
  stack = 0;
  count = 0;
}

/** Marks and sweeps a heap's snapshot, and never touches the heap itself. Collector thread; nothing here allocates. */
export class Marker {
  readonly #words: Int32Array;
  readonly #parts = Array.from({ length: 2 * MOST_GROWTH }, () => new Part());
  #partCount = 0;

  constructor(private readonly memory: Heap) {
    this.#words = memory.i32;
  }

  collect(heap: number): void {
    const { memory } = this;
    const parts = this.#parts;
    const count = (this.#partCount = memory.get(heap, CollectedHeap.takenSegments));
    for (let i = 0; i < count; i++) this.#open(parts[i], heap + SEGMENTS_OFFSET + i * Segment.bytes);
    this.#scan((heap + ROOTS_OFFSET) >> 2, memory.get(heap, CollectedHeap.rootBytes));
    // Scanning one segment may give work to any other.
    for (let i = 0; i < count;) i = this.#drain(parts[i]) ? 0 : i + 1;
    for (let i = 0; i < count; i++) this.#sweep(parts[i]);
  }

  #open(part: Part, segment: number): void {
    const { memory } = this;
    part.segment = segment;
    part.start = memory.get(segment, Segment.start);
    part.used = memory.get(segment, Segment.takenUsed);
    part.grainPower = memory.get(memory.get(segment, Segment.space), Space.grainPower);
    part.scanned = memory.get(segment, Segment.scanned) !== 0;
    part.table = memory.get(segment, Segment.table) >> 2;
    part.copy = memory.get(segment, Segment.copy) >> 2;
    part.stack = memory.get(segment, Segment.takenStack) >> 2;
    part.count = memory.get(segment, Segment.takenCount);

    const known = memory.get(segment, Segment.knownBytes);
    const shadow = memory.get(segment, Segment.takenShadow);
    if (part.used > known) {
      const { table, grainPower, used, copy } = part;
      memory.clear(4 * (table + (known >> grainPower)), 4 * ((used - known) >> grainPower));
      if (shadow !== 0) memory.clear(4 * copy + known, used - known);
      memory.set(segment, Segment.knownBytes, used);
    }
    if (shadow !== 0) this.#fold(part, shadow);
    this.#enterNewBlocks(part);
  }

  /** Brings the lasting snapshot up to date, and leaves all of the shadow block zero, to be the next spare. */
  #fold({ segment, copy, used }: Part, shadow: number): void {
    const { memory } = this;
    const words = this.#words;
    for (let i = 0, from = shadow >> 2; i < used >> 2; i++, from++) {
      if (words[from] === 0) continue;
      words[copy + i] = words[from];
      words[from] = 0;
    }
    const clean = memory.get(segment, Segment.takenCleanBytes);
    memory.clear(shadow + clean, (1 << memory.get(memory.get(segment, Segment.space), Space.power)) - clean);
  }

  #enterNewBlocks(part: Part): void {
    const words = this.#words;
    const { table, start, grainPower } = part;
    while (part.count > 0) {
      const entry = part.stack + ENTRY_WORDS * --part.count;
      const first = table + ((words[entry + AT] - start) >> grainPower);
      const size = words[entry + SIZE];
      words[first] = size;
      for (let back = (size - 1) >> grainPower; back > 0; back--) words[first + back] = -back;
    }
  }

  #scan(first: number, bytes: number): void {
    const words = this.#words;
    for (let at = first, end = first + (bytes >> 2); at < end; at++) {
      const word = words[at];
      // Heaps lie below 2 GiB.
      if (word <= 0) continue;
      for (let i = 0; i < this.#partCount; i++) {
        const part = this.#parts[i];
        const offset = word - part.start;
        if (offset >= 0 && offset < part.used) this.#mark(part, offset);
      }
    }
  }

  #mark(part: Part, offset: number): void {
    const words = this.#words;
    let first = part.table + (offset >> part.grainPower);
    if (words[first] < 0) first += words[first];
    const size = words[first];
    const block = (first - part.table) << part.grainPower;
    if ((size & MARKED) !== 0 || offset >= block + size) return;
    words[first] = size | MARKED;
    if (part.scanned) this.#push(part, block, size);
  }

  #push(part: Part, block: number, size: number): void {
    const entry = part.stack + ENTRY_WORDS * part.count++;
    this.#words[entry + AT] = part.start + block;
    this.#words[entry + SIZE] = size;
  }

  /** Tells whether there was anything to scan. */
  #drain(part: Part): boolean {
    const words = this.#words;
    const any = part.count > 0;
    while (part.count > 0) {
      const entry = part.stack + ENTRY_WORDS * --part.count;
      this.#scan(part.copy + ((words[entry + AT] - part.start) >> 2), words[entry + SIZE]);
    }
    return any;
  }

  #sweep(part: Part): void {
    const { memory } = this;
    const words = this.#words;
    const { table, grainPower, segment } = part;
    const lasting = memory.get(segment, Segment.takenShadow) !== 0;
    for (let block = 0, grains; block < part.used; block += grains << grainPower) {
      const first = table + (block >> grainPower);
      const word = words[first];
      const size = word & ~MARKED;
      grains = size > 0 ? ((size - 1) >> grainPower) + 1 : 1;
      if (word !== size) words[first] = size;
      else if (size > 0) {
        memory.clear(4 * first, 4 * grains);
        // The next block here starts as zeros, of which no barrier tells.
        if (lasting) memory.clear(4 * part.copy + block, size);
        this.#push(part, block, size);
      }
    }
    memory.set(segment, Segment.takenCount, part.count);
  }
}
