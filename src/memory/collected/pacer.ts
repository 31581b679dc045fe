import type { WakeUp } from '../../atomics-sync/wake-up.js';
import type { Heap } from '../heap.js';
import { Globals } from '../records.js';
import type { World } from '../world.js';
import { Collector, collectorWakeUp } from './collector.js';
import {
  CollectedHeap,
  RECORDS_OFFSET,
  Registry,
  SAMPLES_OFFSET,
  SEGMENTS_OFFSET,
  Segment,
  Shared,
  Space,
} from './records.js';
import type { Snapshots } from './snapshots.js';

/** A heap that may hold garbage is due once so much time has passed, or so many 1024ths of it have been allocated. */
const DUE_SECONDS = 0.02;
const DUE_SHARE = 16;
/** Keeps urgencies small integers. */
const MOST_AGE = 2 ** 20;
/** A block has run long if computing it took this share of its duration. */
const LONG_SHARE = 0.8;
/** A rehearsal looks at the clock after each part of this size. */
const REHEARSED_BYTES = 2 ** 16;

/** `seconds[0]` is the time as of the last `read`. */
export interface Stopwatch {
  readonly seconds: Float64Array;
  read(): void;
}

/**
 * Synchronises all of a server's collections: decides between blocks which heap is next. Audio thread; nothing here
 * allocates or waits. Offline, each heap is collected at once when its own history makes it due, so neither the clock
 * nor the order of the list has a say.
 */
export class Pacer {
  readonly #memory: Heap;
  readonly #registry: number;
  readonly #job: number;
  readonly #globals: number;
  readonly #wakeUp: WakeUp;
  readonly #offlineCollector: Collector | undefined;
  readonly #dueBlocks: number;
  readonly #blocksPerSecond: number;
  readonly #longNanoseconds: number;
  /** When the block, or the rehearsal, began. */
  readonly #began = new Float64Array(1);
  /** The heap that the collector has been given, until the audio thread has seen that it is done. */
  #lent = 0;
  #hasJustCopied = false;
  #blocksToRehearsal = 0;

  constructor(
    world: World,
    private readonly snapshots: Snapshots,
    private readonly clock: Stopwatch,
  ) {
    const { sampleRate, blockSize, offline } = world.config;
    this.#memory = world.heap;
    this.#registry = world.map.collected;
    this.#job = (this.#registry + Registry.job.offset) >> 2;
    this.#globals = world.map.globals;
    this.#wakeUp = collectorWakeUp(world);
    this.#offlineCollector = offline ? new Collector(world) : undefined;
    this.#blocksPerSecond = Math.ceil(sampleRate / blockSize);
    this.#dueBlocks = Math.ceil(DUE_SECONDS * this.#blocksPerSecond);
    this.#longNanoseconds = Math.round((1e9 * LONG_SHARE * blockSize) / sampleRate);
  }

  /** Before a block's commands. Offline it is not needed. */
  beginBlock(): void {
    if (this.#first !== 0) this.#startClock();
  }

  endBlock(): void {
    if (this.#first === 0) return;
    if (this.#lent !== 0 && Atomics.load(this.#memory.i32, this.#job) === 0) this.#takeBack();
    this.#releaseEnded();
    if (this.#offlineCollector) return this.#collectAllDue(this.#offlineCollector);

    if (this.#blocksToRehearsal > 0) this.#blocksToRehearsal--;
    const mustRest = this.#hasJustCopied;
    this.#hasJustCopied = false;
    if (this.#lent !== 0 || mustRest || this.#elapsedNanoseconds() > this.#longNanoseconds) return;
    if (this.#blocksToRehearsal > 0 || !this.#rehearse()) this.#lend(this.#mostUrgent());
    if (this.#lent === 0) return;
    Atomics.store(this.#memory.i32, this.#job, this.#lent);
    this.#wakeUp.wake(1);
  }

  get #first(): number {
    return this.#memory.get(this.#registry, Registry.first);
  }

  #next(heap: number): number {
    return this.#memory.get(heap, CollectedHeap.next);
  }

  #startClock(): void {
    this.clock.read();
    this.#began[0] = this.clock.seconds[0];
  }

  /** A small integer, since V8 would box doubles in code that runs as seldom as a rehearsal. */
  #elapsedNanoseconds(): number {
    this.clock.read();
    return Math.min(1e9 * (this.clock.seconds[0] - this.#began[0]), 1e9) | 0;
  }

  /** Sets up a job, which is yet to be posted: a collection, or first the preparing of its buffers. */
  #lend(heap: number): void {
    if (heap === 0) return;
    const memory = this.#memory;
    const prepared = this.#isPrepared(heap);
    const buffers = memory.get(memory.get(heap, CollectedHeap.shared), Shared.buffers);
    memory.set(this.#registry, Registry.preparing, prepared ? 0 : buffers);
    if (prepared) this.snapshots.take(heap);
    this.#hasJustCopied = prepared;
    this.#lent = heap;
  }

  #isPrepared(heap: number): boolean {
    const shared = this.#memory.get(heap, CollectedHeap.shared);
    return this.#memory.get(shared, Shared.prepared) === this.#memory.get(shared, Shared.buffers);
  }

  #takeBack(): void {
    if (this.#memory.get(this.#registry, Registry.preparing) === 0) this.snapshots.returnGarbage(this.#lent);
    this.#lent = 0;
  }

  #releaseEnded(): void {
    const memory = this.#memory;
    let link = (this.#registry + Registry.first.offset) >> 2;
    for (let heap = memory.i32[link]; heap !== 0; heap = memory.i32[link]) {
      if (memory.get(heap, CollectedHeap.ended) === 0 || heap === this.#lent) {
        link = (heap + CollectedHeap.next.offset) >> 2;
      } else {
        memory.i32[link] = this.#next(heap);
        this.snapshots.release(heap);
      }
    }
  }

  #collectAllDue(collector: Collector): void {
    for (let heap = this.#first; heap !== 0; heap = this.#next(heap)) {
      // A second turn, if the first was spent on preparing.
      while (this.#urgencyOf(heap) > 0) {
        this.#lend(heap);
        Atomics.store(this.#memory.i32, this.#job, heap);
        collector.work();
        this.#takeBack();
      }
    }
  }

  #mostUrgent(): number {
    let chosen = 0;
    for (let heap = this.#first, most = 0; heap !== 0; heap = this.#next(heap)) {
      const urgency = this.#urgencyOf(heap);
      if (urgency <= most) continue;
      chosen = heap;
      most = urgency;
    }
    return chosen;
  }

  /** 0 unless the heap is due. It grows with time, so that no heap waits for ever. */
  #urgencyOf(heap: number): number {
    const memory = this.#memory;
    if (memory.get(heap, CollectedHeap.ran) === 0 || !this.#isIdle(heap) || this.#isEmpty(heap)) return 0;
    const age = (memory.get(this.#globals, Globals.block) - memory.get(heap, CollectedHeap.takenIn)) | 0;
    const share = this.#freshShare(heap + RECORDS_OFFSET) + this.#freshShare(heap + SAMPLES_OFFSET);
    const urgency = share * this.#dueBlocks + (age < 0 ? MOST_AGE : Math.min(age, MOST_AGE)) * DUE_SHARE;
    return urgency >= this.#dueBlocks * DUE_SHARE ? urgency : 0;
  }

  #freshShare(space: number): number {
    return this.#memory.get(space, Space.fresh) >> (this.#memory.get(space, Space.power) - 10);
  }

  #isIdle(heap: number): boolean {
    const memory = this.#memory;
    return memory.get(heap, CollectedHeap.garbage) === 0 && memory.get(heap, CollectedHeap.abandoned) === 0;
  }

  #isEmpty(heap: number): boolean {
    for (let i = this.#memory.get(heap, CollectedHeap.segments); i-- > 0;)
      if (this.#memory.get(heap + SEGMENTS_OFFSET + i * Segment.bytes, Segment.used) !== 0) return false;
    return true;
  }

  /**
   * Takes a full snapshot of the largest heap that is ever copied, and goes on copying until the worst-case time
   * has passed. Returns false if there is no such heap.
   */
  #rehearse(): boolean {
    const memory = this.#memory;
    let largest = 0;
    let bytes = 0;
    for (let heap = this.#first; heap !== 0; heap = this.#next(heap)) {
      const size = 1 << memory.get(heap + RECORDS_OFFSET, Space.power);
      if (memory.get(heap, CollectedHeap.hasBarrier) !== 0 || size <= bytes) continue;
      largest = heap;
      bytes = size;
    }
    if (largest === 0) return false;

    this.#startClock();
    const prepared = this.#isPrepared(largest);
    if (!prepared || this.#isIdle(largest)) this.#lend(largest);
    if (!prepared) return true;
    const worst = memory.get(memory.get(largest, CollectedHeap.shared), Shared.worstNanoseconds);
    const segment = largest + SEGMENTS_OFFSET;
    const copied = this.#lent === 0 ? 0 : memory.get(segment, Segment.used);
    this.snapshots.copy(segment, copied, bytes - copied);
    const part = Math.min(bytes, REHEARSED_BYTES);
    // Once more over bounds it, whatever the clock does.
    for (let offset = 0; offset < bytes && this.#elapsedNanoseconds() < worst; offset += part)
      this.snapshots.copy(segment, offset, part);
    this.#hasJustCopied = true;
    this.#blocksToRehearsal = this.#blocksPerSecond;
    return true;
  }
}
