import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { discountMemory } from '../native.js';

/**
 * For a thread that is about to play: collects what starting it has left, which would otherwise make the first
 * collection a long one. Later ones are rare, and come of loading defs.
 */
export function collectGarbage(): void {
  // V8 would share out the work to threads without priority, and wait for them.
  setFlagsFromString('--no-parallel-scavenge');
  // Its first call may bring on a collection.
  discountMemory();
  setFlagsFromString('--expose-gc');
  runInNewContext('gc()');
}
