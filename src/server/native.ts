/** What JavaScript cannot do, from the addon in native/. Without the addon everything here still works, less well. */
import { loadAddon } from '../atomics-sync/futex.js';
import type { Heap } from '../memory/heap.js';
import type { Region } from '../memory/memory-map.js';

/** The exports of native/src/addon.cc. The settings return '' or the reason for failing; the rest throw. */
export interface Addon {
  readClock(clock: Float64Array): void;
  flushToZero(): void;
  discountMemory?(): void;
  setPriority(priority: number): string;
  lockMemory(words: Int32Array): string;
  preferHugePages?(words: Int32Array): void;
  /** An addon left over from an earlier build lacks this, which must not spoil an exit. */
  exitWithin?(seconds: number, status: number): void;
  /** Fills a `Desktop` record with the latest reading, and returns a `DesktopStatus`. It never waits for X. */
  readDesktop(desktop: Int32Array): number;

  /**
   * Returns the frames of a period, 0 if the hand-off is closed, or -1 if nothing has happened for a while.
   * The other arguments are those of an `Alarm`.
   */
  awaitPeriod(handoff: Int32Array, words: Int32Array, epoch: number, count: number): number;
  finishPeriod(handoff: Int32Array): void;
  closeHandoff(handoff: Int32Array): void;

  /** Returns a number that stands for the client on the calling thread. */
  jackOpen(server: string, name: string, inputs: number, outputs: number): number;
  jackName(client: number): string;
  /** Returns nothing once JACK has shut the client down. */
  jackState(
    client: number,
  ): [sampleRate: number, period: number, priority: number, xruns: number] | undefined;
  jackActivate(
    client: number,
    handoff: Int32Array,
    time: Float64Array,
    samples: Float32Array,
    stride: number,
    mostFrames: number,
  ): void;
  /** The audio ports whose names match a regular expression, and which have all of JACK's `flags`. */
  jackPorts(client: number, pattern: string, flags: number): string[];
  /** Returns 1 if the ports are now connected, else 0. */
  jackConnect(client: number, source: string, destination: string): number;
  jackClose(client: number): void;
}

export { loadAddon };

const addon = loadAddon('kilonova') as Addon | undefined;
const NOT_BUILT = 'the native addon is not built (see kilonova doctor)';

/** For what cannot be done at all without the addon. */
export function requireAddon(): Addon {
  if (!addon) throw new Error(NOT_BUILT);
  return addon;
}

/** Two clocks, in seconds. Reading them allocates nothing if the addon is there. Each thread makes its own. */
export class Clock {
  /** [0] never jumps, starts anywhere, and is the same on every thread. [1] is the wall clock, since 1970. Both as of the last `read`. */
  readonly seconds = new Float64Array(new ArrayBuffer(16));

  read(): void {
    if (addon) return addon.readClock(this.seconds);
    const [seconds, nanoseconds] = process.hrtime();
    this.seconds[0] = seconds + nanoseconds / 1e9;
    this.seconds[1] = Date.now() / 1000;
  }
}

export const CAN_FLUSH = addon !== undefined;

/** Makes the calling thread treat denormal numbers as zero, as scsynth's audio thread does. */
export function flushToZero(): void {
  addon?.flushToZero();
}

/** Makes V8 overlook what the calling thread has come to hold outside its heap since the first call. */
export function discountMemory(): void {
  addon?.discountMemory?.();
}

/** Gives the calling thread a real-time priority, 1 to 99. Returns '' or why not. */
export function setPriority(priority: number): string {
  return addon?.setPriority(priority) ?? NOT_BUILT;
}

/** Keeps the pages in use of this memory, and of Node's own code, out of swap (-L). Returns '' or why not. */
export function lockMemory(words: Int32Array): string {
  return addon?.lockMemory(words) ?? NOT_BUILT;
}

/**
 * Asks for pages of 2 MB, with which delay lines and samples are reached sooner. Supplying one may take
 * milliseconds, so live it is only for memory that is touched at once.
 */
export function preferHugePages({ i32 }: Heap, { start, bytes }: Region): void {
  addon?.preferHugePages?.(i32.subarray(start / 4, (start + bytes) / 4));
}

/** Bounds an exit. Node waits for every thread, and cannot stop one in generated code or in a call to a stalled disk. */
export function exitWithin(seconds: number, status: number): void {
  addon?.exitWithin?.(seconds, status);
}
