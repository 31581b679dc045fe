// What the tests of this folder run on other threads.
import { isMainThread, parentPort, threadId, workerData } from 'node:worker_threads';
import {
  HELD_LOCKS_BYTES,
  NOTE_LOCK_WAIT,
  lockForReading,
  lockForWriting,
  unlockAfterReading,
  unlockAfterWriting,
} from '../../src/atomics-sync/rw-lock.js';
import { compileKernels } from '../../src/dsp/compiler/kernels.js';
import { poolAlloc, poolFree } from '../../src/memory/pool.js';
import { World } from '../../src/memory/world.js';
import { i32, ints, kernel, procedure, repeat, variable } from '../../src/wasm/index.js';
import { Random } from '../support/random.js';

export const GUARDED_WORDS = 64;

const write = procedure('countUp', [i32, i32], (lock, words) => {
  lockForWriting(lock);
  repeat(GUARDED_WORDS, (i) => ints(words).at(i).set(ints(words).at(i).add(1)));
  unlockAfterWriting(lock);
});

const read = kernel('countTorn', [i32, i32], i32, (lock, words) => {
  const torn = variable(i32);
  lockForReading(lock);
  repeat(GUARDED_WORDS, (i) => torn.set(torn.add(i32(ints(words).at(i).ne(ints(words).at(0))))));
  unlockAfterReading(lock);
  return torn;
});

function link(world: World, ...roots: { callee: { name: string } }[]) {
  const names = roots.map((root) => root.callee.name);
  const kernels = { [NOTE_LOCK_WAIT]: () => 0 };
  const env = {
    memory: world.heap.memory,
    threadLocal: world.map.scopes.start + threadId * HELD_LOCKS_BYTES,
  };
  for (const { name, module } of compileKernels(names, world)) {
    kernels[name] = new WebAssembly.Instance(module, { env, kernels }).exports[name];
  }
  return names.map((name) => kernels[name]);
}

/** Allocates and frees at random. Returns how many blocks were misaligned, outside the pool, or overwritten. */
export function churn(world: World, seed: number, turns: number): number {
  const [alloc, free] = link(world, poolAlloc, poolFree);
  const { start, bytes: poolBytes } = world.map.pool;
  const random = new Random(seed);
  const held: { address: number; words: Int32Array; stamp: number }[] = [];
  let faults = 0;
  const release = () => {
    const [{ address, words, stamp }] = held.splice(random.int(held.length), 1);
    if (words.some((word) => word !== stamp)) faults++;
    free(address);
  };
  for (let turn = 0; turn < turns; turn++) {
    if (held.length > 0 && random.chance(0.45)) release();
    else {
      const bytes = 4 * Math.ceil(2 ** random.float(0, 12));
      const [address, stamp] = [alloc(bytes), random.bits() | 0];
      if (address === 0) continue;
      if (address % 64 !== 0 || address < start || address + bytes > start + poolBytes) faults++;
      held.push({
        address,
        stamp,
        words: world.heap.i32.subarray(address / 4, (address + bytes) / 4).fill(stamp),
      });
    }
  }
  while (held.length > 0) release();
  return faults;
}

/** Writes in every fourth turn, and reads in the others. Returns how many reads saw a write half done. */
function contend(world: World, _: number, turns: number): number {
  const [countUp, countTorn] = link(world, write, read);
  const { buses: lock, controlValues: words } = world.map;
  let torn = 0;
  for (let turn = 0; turn < turns; turn++) {
    if (turn % 4 === 0) countUp(lock, words);
    else torn += countTorn(lock, words);
  }
  return torn;
}

if (!isMainThread) {
  const { name, config, memory, seed, turns } = workerData;
  parentPort?.postMessage({ churn, contend }[name](new World(config, memory), seed, turns));
}
