import { Pacer } from '../../memory/collected/pacer.js';
import { Snapshots } from '../../memory/collected/snapshots.js';
import type { World } from '../../memory/world.js';
import { Clock } from '../native.js';
import type { Runner } from './runner.js';

/** The audio thread's part in collecting heaps. */
export function createPacer(world: World, runner: Runner): Pacer {
  const { kernels, pool } = runner.dsp;
  const copy = (target: number, source: number, bytes: number) => {
    // The kernel comes with the first def that has a heap, which so far only a helper may have run.
    if (!('copySnapshot' in kernels)) runner.catchUp();
    kernels.copySnapshot(target, source, bytes);
  };
  return new Pacer(world, new Snapshots(world, { copy, free: pool.free }), new Clock());
}
