import { createRequire } from 'node:module';

/** Sleeping on a shared word, as in `Atomics`, except that `wait` may return for no reason. */
export interface Futex {
  wait(words: Int32Array, index: number, value: number): unknown;
  notify(words: Int32Array, index: number, count: number): unknown;
}

/** Returns the exports of an addon in native/build, or nothing if it is not built for this machine. */
export function loadAddon(name: string): unknown {
  try {
    return createRequire(import.meta.url)(`../../../native/build/${name}.node`);
  } catch {
    return undefined;
  }
}

/**
 * The kernel's, where native/ is built. V8 does all the waiting and waking of a process under one mutex,
 * so there a real-time thread can be held up by any other that loses its core at the wrong moment.
 */
export const FUTEX = (loadAddon('futex') as Futex | undefined) ?? Atomics;
