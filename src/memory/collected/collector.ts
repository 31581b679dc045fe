import { FUTEX } from '../../atomics-sync/futex.js';
import { WakeUp } from '../../atomics-sync/wake-up.js';
import type { World } from '../world.js';
import { Marker } from './marker.js';
import { CollectedHeap, RECORDS_OFFSET, Registry, Shared, Space } from './records.js';

const TRIAL_COPIES = 8;

export const collectorWakeUp = ({ heap, map }: World): WakeUp =>
  new WakeUp(heap.i32, map.collected + Registry.bytes, FUTEX);

/** The least of several, since this thread may lose its core during any. Its memory is private, and so no heap's. */
function nanosecondsToCopy(bytes: number): number {
  const [source, target] = [new Uint8Array(bytes).fill(1), new Uint8Array(bytes)];
  let least = Infinity;
  for (let i = 0; i < TRIAL_COPIES; i++) {
    const began = performance.now();
    target.set(source);
    least = Math.min(least, performance.now() - began);
  }
  return Math.max(1, Math.round(1e6 * least));
}

/** Does the jobs that the audio thread posts. Live it has a thread of its own; offline the audio thread calls `work`. */
export class Collector {
  readonly #marker: Marker;
  readonly #wakeUp: WakeUp;
  readonly #job: number;

  constructor(private readonly world: World) {
    this.#marker = new Marker(world.heap);
    this.#wakeUp = collectorWakeUp(world);
    this.#job = (world.map.collected + Registry.job.offset) >> 2;
  }

  /** Sleeps until there is a job. */
  wait(): void {
    for (;;) {
      const ticket = this.#wakeUp.ticket();
      if (Atomics.load(this.world.heap.i32, this.#job) !== 0) return;
      this.#wakeUp.wait(ticket);
    }
  }

  /** Does the job, if there is one. */
  work(): void {
    const memory = this.world.heap;
    const registry = this.world.map.collected;
    const heap = Atomics.load(memory.i32, this.#job);
    if (heap === 0) return;
    const preparing = memory.get(registry, Registry.preparing);
    const wasCutOff = memory.get(registry, Registry.begun) !== 0;
    memory.set(registry, Registry.begun, 1);
    if (preparing > 0) this.#prepare(heap, preparing);
    else if (wasCutOff) this.#abandon(heap);
    else this.#marker.collect(heap);
    memory.set(registry, Registry.begun, 0);
    Atomics.store(memory.i32, this.#job, 0);
  }

  /** A spare shadow block must be zero. For a snapshot buffer, zeroing has the system supply its pages. */
  #prepare(heap: number, count: number): void {
    const { heap: memory, config } = this.world;
    const shared = memory.get(heap, CollectedHeap.shared);
    const bytes = 1 << memory.get(heap + RECORDS_OFFSET, Space.power);
    const isLiveSnapshot = !config.offline && memory.get(heap, CollectedHeap.hasBarrier) === 0;
    if (isLiveSnapshot && memory.get(shared, Shared.worstNanoseconds) === 0)
      memory.set(shared, Shared.worstNanoseconds, nanosecondsToCopy(bytes));
    for (let i = memory.get(shared, Shared.prepared); i < count; i++)
      memory.clear(memory.i32[((shared + Shared.bytes) >> 2) + i], bytes);
    memory.set(shared, Shared.prepared, count);
  }

  #abandon(heap: number): void {
    const memory = this.world.heap;
    memory.set(heap, CollectedHeap.abandoned, 1);
    memory.set(heap, CollectedHeap.takenSegments, 0);
    // It may have left shadow blocks as spares, and half reset.
    memory.set(memory.get(heap, CollectedHeap.shared), Shared.prepared, 0);
  }
}
