import { BESIDE_PREVIOUS } from '../memory/records.js';
import type { World } from '../memory/world.js';
import { type Batches, MIN_BATCH_COST } from './batches.js';
import type { BusOwners } from './bus-owners.js';
import { createClusters } from './clusters.js';
import { createConflicts } from './conflicts.js';
import { type Outline, addCosts } from './outline.js';
import { type PlanWriter, Role } from './plan-writer.js';

/** Nanoseconds. A cheaper stretch has too little to gain. */
const MIN_STRETCH_COST = 2000;
/** A cluster may lose at most this part of its stretch's cost. It must not follow the number of threads. */
const LOSS_DIVISOR = 8;

export type Stretches = ReturnType<typeof createStretches>;

/**
 * Plans the synths that lie under no parallel group. A stretch is an unbroken run of them, whatever ordinary
 * groups they are in. It is sorted into phases, and each phase is planned as a parallel group would be, with its
 * clusters for chains. Audio thread only. A closure for speed, like the outline.
 */
export function createStretches(
  world: World,
  outline: Outline,
  batches: Batches,
  writer: PlanWriter,
  owners: BusOwners,
) {
  const { nodes } = world.config;
  const { synths, synthItems, firstSynth, synthCount, cost } = outline;
  const clusters = createClusters(cost, nodes);
  const conflicts = createConflicts(world, clusters, owners);
  const { depths, isAlone, rootOf } = clusters;
  const column = () => new Int32Array(nodes + 1);
  const phases = column();
  /** The first and last chain of each phase, and whether that is a barrier. */
  const [heads, tails, isBarrier] = [column(), column(), column()];
  const nextInPhase = new Int32Array(2 * nodes);
  /** The items at each depth, of all clusters of several. */
  const [firstAtDepth, nextAtDepth] = [column(), column()];
  /** For the root of such a cluster: where its next synth goes, and the depth of the one before. */
  const [places, lastDepths] = [column(), column()];
  /** The stretch so far, as places in `synths`, and its cost. */
  let [start, end, stretchCost] = [0, 0, 0];

  /** Appends a subtree that holds no parallel group. */
  function extend(item: number): void {
    if (start === end) start = firstSynth[item];
    end = firstSynth[item] + synthCount[item];
    stretchCost = addCosts(stretchCost, cost[item]);
  }

  /** Returns the number of phases. */
  function sort(): number {
    let count = 0;
    conflicts.beginStretch();
    clusters.limitLoss(Math.max((stretchCost / LOSS_DIVISOR) | 0, MIN_BATCH_COST));
    for (let at = start; at < end; at++) {
      const item = synthItems[at];
      const placed = conflicts.place(item, synths[at]);
      phases[item] = Math.abs(placed);
      if (phases[item] <= count) continue;
      heads[++count] = 0;
      isBarrier[count] = placed < 0 ? 1 : 0;
    }
    return count;
  }

  function addChain(chain: number, phase: number): void {
    if (heads[phase] === 0) heads[phase] = chain;
    else nextInPhase[tails[phase]] = chain;
    tails[phase] = chain;
    nextInPhase[chain] = 0;
  }

  /** Makes a chain of each cluster. That of several synths is the outline's spare item for its root. */
  function makeChains(): void {
    let deepest = -1;
    for (let at = end - 1; at >= start; at--) {
      const item = synthItems[at];
      if (isAlone(item)) continue;
      const root = rootOf(item);
      if (item === root) outline.clear(nodes + root);
      outline.addTo(nodes + root, item);
      while (deepest < depths[item]) firstAtDepth[++deepest] = 0;
      nextAtDepth[item] = firstAtDepth[depths[item]];
      firstAtDepth[depths[item]] = item;
    }
    for (let at = start, free = nodes; at < end; at++) {
      const item = synthItems[at];
      if (isAlone(item)) addChain(item, phases[item]);
      else if (item === rootOf(item)) {
        addChain(nodes + item, phases[item]);
        firstSynth[nodes + item] = places[item] = free;
        free += synthCount[nodes + item];
        lastDepths[item] = -1;
      }
    }
    for (let depth = 0; depth <= deepest; depth++) {
      for (let item = firstAtDepth[depth]; item !== 0; item = nextAtDepth[item]) {
        const root = rootOf(item);
        synths[places[root]++] =
          synths[firstSynth[item]] | (lastDepths[root] === depth ? BESIDE_PREVIOUS : 0);
        lastDepths[root] = depth;
      }
    }
  }

  function writePhase(phase: number, seeded: boolean): void {
    // Once seeded, the synths of a phase that draw lie in one cluster, and must draw from the shared generator.
    const concurrent = seeded || isBarrier[phase] ? 0 : 1;
    const count = batches.gather(heads[phase], nextInPhase, 0, Role.takesTwins);
    if (count === 1) return batches.write(0, concurrent);
    writer.fork();
    batches.writeStrands(count, concurrent);
    writer.join();
  }

  /** Writes the stretch, if there is one, and starts the next. `seeded`: a def may have seeded a generator. */
  function flush(mayReorder: boolean, seeded: boolean): void {
    if (mayReorder && end - start > 1 && stretchCost >= MIN_STRETCH_COST) {
      const count = sort();
      makeChains();
      for (let phase = 1; phase <= count; phase++) writePhase(phase, seeded);
    } else if (end > start) {
      writer.prepareJob(0);
      for (let at = start; at < end; at++) writer.addVoice(synths[at], Role.fixed);
    }
    start = end = stretchCost = 0;
  }

  return { extend, flush, conflicts };
}
