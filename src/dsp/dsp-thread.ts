import { NOTE_LOCK_WAIT } from '../atomics-sync/rw-lock.js';
import { Frame, Synth, Thread } from '../memory/records.js';
import type { World } from '../memory/world.js';
import { LANES } from '../wasm/lanes.js';
import { type CompiledKernel, ENTRIES_PER_DEF } from './compiled.js';
import { type Kernels, Rescue, releaseLocksOf } from './rescue.js';

/** The real-time pool, as TypeScript uses it. */
export interface Pool {
  /** An address, or 0. The memory is not zeroed. */
  readonly alloc: (bytes: number) => number;
  readonly free: (address: number) => void;
  /** Runs what a synth's units have left for its end, if that has not been done. */
  readonly endSynth: (synth: number) => void;
  /** Ends a synth, and frees it and everything that its units allocated. */
  readonly freeSynth: (synth: number) => void;
  readonly freeBytes: () => number;
  readonly largestFree: () => number;
}

/** One thread's instances of the runtime and of the defs. Thread 0 is the audio thread, and is made first. */
export class DspThread {
  readonly pool: Pool;
  readonly rescue: Rescue;
  /** Called as a wait for a lock begins and as it ends, if `reportLockWaits` has asked for that. */
  onLockWait = (): void => {};
  readonly #address: number;
  readonly #table: WebAssembly.Table;
  /** By name. Imports must be put here before any kernel that calls them is added. */
  readonly kernels = Object.create(null) as Kernels;
  readonly #imports: WebAssembly.Imports;
  readonly #runJob: (thread: number, job: number, later: number) => void;

  /** `catchUp` installs the defs that are still on their way, whose synths another thread may have started. */
  constructor(world: World, index: number, runtime: readonly CompiledKernel[], catchUp?: () => void) {
    const { heap, map } = world;
    this.#address = map.thread(index);
    const threadLocal = this.#address + map.perThread.heldLocks;
    this.#table = new WebAssembly.Table({ element: 'anyfunc', initial: map.defSlots * ENTRIES_PER_DEF });
    this.#imports = { env: { memory: heap.memory, table: this.#table, threadLocal }, kernels: this.kernels };
    this.kernels[NOTE_LOCK_WAIT] = () => (this.onLockWait(), 0);
    this.addKernels(runtime);
    const { poolInit, poolAlloc, poolFree, poolFreeBytes, poolLargestFree, freeSynth, runJob } = this.kernels;
    const endSynth = (synth: number) => {
      if (heap.get(synth, Synth.needsEnd) === 0) return;
      catchUp?.();
      try {
        this.kernels.endSynth(this.#address, synth);
      } catch {
        // After a trap the synth is freed all the same.
        releaseLocksOf(world, index);
      }
    };
    this.pool = {
      alloc: poolAlloc,
      free: poolFree,
      endSynth,
      freeSynth(synth) {
        endSynth(synth);
        freeSynth(synth);
      },
      freeBytes: poolFreeBytes,
      largestFree: poolLargestFree,
    };
    this.#runJob = runJob;
    this.rescue = new Rescue(world, index, this.kernels, this.#table);
    if (index === 0) poolInit();

    // A helper that replaces a dead one must leave its log alone: this block may not be over.
    if (heap.get(this.#address, Thread.eventsEnd) === 0)
      heap.set(this.#address, Thread.eventsEnd, this.#address + map.perThread.events.start);
    for (let lane = 0; lane < LANES; lane++) {
      heap.set(this.#address + map.perThread.frames + lane * map.frameBytes, Frame.thread, this.#address);
    }
  }

  addKernels(kernels: readonly CompiledKernel[]): void {
    for (const { name, module } of kernels) {
      this.kernels[name] ??= new WebAssembly.Instance(module, this.#imports).exports[name] as () => number;
    }
  }

  /** Instantiates a def whose kernels have been added. This is the one step that allocates. */
  install(entry: number, module: WebAssembly.Module): void {
    const { start, run, end, pull } = new WebAssembly.Instance(module, this.#imports).exports;
    this.#table.set(entry, start);
    this.#table.set(entry + 1, run);
    this.#table.set(entry + 2, end ?? null);
    this.#table.set(entry + 3, pull ?? null);
  }

  uninstall(entry: number): void {
    for (let i = 0; i < ENTRIES_PER_DEF; i++) this.#table.set(entry + i, null);
  }

  /** Its last `later` voices are left for another call. */
  runJob(job: number, later = 0): void {
    this.#runJob(this.#address, job, later);
  }
}
