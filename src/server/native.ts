/** What JavaScript cannot do, from the addon in native/. Without the addon everything here still works, less well. */
import { createRequire } from 'node:module';

/** The exports of native/src/addon.cc. Those that return a string return '' or the reason for failing. */
interface Addon {
  readClock(clock: Float64Array): void;
  flushToZero(): void;
  setPriority(priority: number): string;
  pinToCore(index: number): string;
  lockMemory(): string;
}

function load(): Addon | undefined {
  try {
    return createRequire(import.meta.url)('../../../native/build/kilonova.node') as Addon;
  } catch {
    return undefined;
  }
}

const addon = load();
const NOT_BUILT = 'the native addon is not built';

/** Two clocks, in seconds. Reading them allocates nothing if the addon is there. Each thread makes its own. */
export class Clock {
  /** [0] never jumps, and starts anywhere. [1] is the wall clock, since 1970. Both as of the last `read`. */
  readonly seconds = new Float64Array(new ArrayBuffer(16));

  read(): void {
    if (addon) return addon.readClock(this.seconds);
    this.seconds[0] = performance.now() / 1000;
    this.seconds[1] = Date.now() / 1000;
  }
}

/** Makes the calling thread treat denormal numbers as zero, as scsynth's audio thread does. */
export function flushToZero(): void {
  addon?.flushToZero();
}

/** Gives the calling thread a real-time priority, 1 to 99. Returns '' or why not. */
export function setPriority(priority: number): string {
  return addon?.setPriority(priority) ?? NOT_BUILT;
}

/** Keeps the calling thread on one of the cores that the process may use. Returns '' or why not. */
export function pinToCore(index: number): string {
  return addon?.pinToCore(index) ?? NOT_BUILT;
}

/** Keeps every page that the process touches out of swap (-L). Returns '' or why not. */
export function lockMemory(): string {
  return addon?.lockMemory() ?? NOT_BUILT;
}
