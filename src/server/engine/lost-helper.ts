import { releaseLocksOf } from '../../dsp/rescue.js';
import { World } from '../../memory/world.js';
import { retireHelper } from '../../pgroup/scheduling.js';
import { layOut } from '../protocol/layout.js';
import type { SharedWorld } from '../threads.js';

/** Lets blocks end without a helper that has died, wherever that found it. Any thread but the audio thread. */
export function clearUpAfter({ config, memory }: SharedWorld, thread: number): void {
  const world = new World(config, memory);
  releaseLocksOf(world, thread);
  retireHelper(world, layOut(world).scheduling, thread);
}
