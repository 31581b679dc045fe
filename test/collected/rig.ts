// The rig, with the audio thread's part in collecting after each block.
import { Worker } from 'node:worker_threads';
import type { UGen } from '../../src/dsp/builder/ugen.js';
import { Pacer, type Stopwatch } from '../../src/memory/collected/pacer.js';
import { CollectedHeap, Registry } from '../../src/memory/collected/records.js';
import { Snapshots } from '../../src/memory/collected/snapshots.js';
import type { Config } from '../../src/memory/memory-map.js';
import { Globals } from '../../src/memory/records.js';
import type { World } from '../../src/memory/world.js';
import { createRig } from '../support/rig.js';

const STOPPED_CLOCK: Stopwatch = { seconds: new Float64Array(1), read() {} };

export function collectingRig(
  ugens: UGen[],
  config: Partial<Config> = {},
  clock = STOPPED_CLOCK,
  kind = Snapshots,
) {
  const rig = createRig(config, ugens);
  const { world, thread } = rig;
  const { heap: memory, map } = world;
  /** Hears how many bytes the audio thread copies. */
  const listener: { copied?: (bytes: number) => void } = {};
  const copy = (target: number, source: number, bytes: number) => {
    thread.kernels.copySnapshot(target, source, bytes);
    listener.copied?.(bytes);
  };
  const pacer = new Pacer(world, new kind(world, { copy, free: thread.pool.free }), clock);

  function block(during?: () => void): void {
    pacer.beginBlock();
    memory.set(map.globals, Globals.block, memory.get(map.globals, Globals.block) + 1);
    rig.scheduler.plan();
    rig.scheduler.runJobs();
    during?.();
    pacer.endBlock();
  }

  /** The newest first. */
  function heaps(): number[] {
    const all: number[] = [];
    for (
      let it = memory.get(map.collected, Registry.first);
      it !== 0;
      it = memory.get(it, CollectedHeap.next)
    )
      all.push(it);
    return all;
  }

  const job = () => Atomics.load(memory.i32, (map.collected + Registry.job.offset) >> 2);
  return { ...rig, pacer, listener, block, heaps, job };
}

export type CollectingRig = ReturnType<typeof collectingRig>;

export function startThread(entry: URL, { config, heap }: World, more = {}): Worker {
  return new Worker(entry, { workerData: { config, memory: heap.memory, ...more }, execArgv: [] });
}
