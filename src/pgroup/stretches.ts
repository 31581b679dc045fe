import type { World } from '../memory/world.js';
import type { Batches } from './batches.js';
import { createConflicts } from './conflicts.js';
import type { Outline } from './outline.js';
import type { PlanWriter } from './plan-writer.js';

/** Nanoseconds. A cheaper stretch has too little to gain. */
const MIN_STRETCH_COST = 2000;

export type Stretches = ReturnType<typeof createStretches>;

/**
 * Plans the synths that lie under no parallel group. A stretch is an unbroken run of them, whatever ordinary
 * groups they are in. It is sorted into levels, and each level is planned as a flat parallel group would be.
 * Audio thread only. A closure for speed, like the outline.
 */
export function createStretches(world: World, outline: Outline, batches: Batches, writer: PlanWriter) {
  const { synths, synthItems, firstSynth, synthCount, cost } = outline;
  const conflicts = createConflicts(world);
  const column = () => new Int32Array(world.config.nodes + 1);
  /** The first and last item of each level, and whether that is a barrier. */
  const [heads, tails, isBarrier] = [column(), column(), column()];
  const nextInLevel = column();
  /** The stretch so far, as places in `synths`, and its cost as far as that matters. */
  let [start, end, stretchCost] = [0, 0, 0];

  /** Appends a subtree that holds no parallel group. */
  function extend(item: number): void {
    if (start === end) start = firstSynth[item];
    end = firstSynth[item] + synthCount[item];
    stretchCost = Math.min(stretchCost + cost[item], MIN_STRETCH_COST);
  }

  /** Returns the number of levels. */
  function sort(seeded: boolean): number {
    let levels = 0;
    conflicts.begin(seeded);
    for (let at = start; at < end; at++) {
      const item = synthItems[at];
      const placed = conflicts.place(synths[at]);
      const level = Math.abs(placed);
      if (level > levels) {
        levels = level;
        heads[level] = item;
        isBarrier[level] = placed < 0 ? 1 : 0;
      } else nextInLevel[tails[level]] = item;
      tails[level] = item;
      nextInLevel[item] = 0;
    }
    return levels;
  }

  function writeLevel(level: number, seeded: boolean): void {
    // Once seeded, a level has at most one synth that draws, and it must draw from the shared generator.
    const concurrent = seeded || isBarrier[level] ? 0 : 1;
    const count = batches.gather(heads[level], nextInLevel, 0);
    if (count === 1) return batches.write(0, concurrent);
    writer.fork();
    batches.writeStrands(count, concurrent);
    writer.join();
  }

  /** Writes the stretch, if there is one, and starts the next. `seeded`: a def may have seeded a generator. */
  function flush(mayReorder: boolean, seeded: boolean): void {
    if (mayReorder && end - start > 1 && stretchCost === MIN_STRETCH_COST) {
      for (let level = 1, levels = sort(seeded); level <= levels; level++) writeLevel(level, seeded);
    } else if (end > start) {
      writer.prepareJob(0);
      for (let at = start; at < end; at++) writer.addVoice(synths[at]);
    }
    start = end = stretchCost = 0;
  }

  return { extend, flush };
}
