import { BESIDE_PREVIOUS, LANES } from '../memory/records.js';
import { spread } from './hash.js';
import type { Outline } from './outline.js';
import type { PlanWriter } from './plan-writer.js';

/** Enough batches to balance many cores. It must not follow the number of threads, or the sums would. */
const BATCHES_WANTED = 16;
/** Nanoseconds. A cheaper batch is not worth its scope and its trip through a queue. */
const MIN_BATCH_COST = 4000;
/** Nanoseconds. A dearer batch leaves other threads idle at the end of a block. */
const MAX_BATCH_COST = 25000;

export type Batches = ReturnType<typeof createBatches>;

/**
 * Gathers the chains of one parallel group or level into batches. A chain is a child whose synths simply run in order.
 * Chains of one shape share a bucket and end up side by side, where they can share vectors.
 * Audio thread only. A closure for speed, like the outline.
 */
export function createBatches(outline: Outline, writer: PlanWriter, nodes: number) {
  const { synths, firstSynth, synthCount, traits, cost, shape, addScopeBytes } = outline;
  const column = () => new Int32Array(nodes);
  /** Open addressing, from a shape to the last chain of its bucket so far. Item 0 is never a chain. */
  const table = new Int32Array(2 ** (33 - Math.clz32(nodes)));
  /** Each bucket's first chain and its slot in the table, in order of appearance. */
  const bucketHeads = column();
  const bucketSlots = column();
  const nextInBucket = column();
  /** The chains in their final order, and where in it each batch starts. */
  const chains = column();
  const starts = column();
  /** The room that each batch needs in a scope. */
  const scopeBytes = column();

  /** Batches a list of items, but for those with a trait in `notChain`, in place of the last list. Returns the number of batches. */
  function gather(first: number, next: Int32Array, notChain: number): number {
    let buckets = 0;
    let totalCost = 0;
    for (let chain = first; chain !== 0; chain = next[chain]) {
      if (traits[chain] & notChain || synthCount[chain] === 0) continue;
      let slot = spread(shape[chain], table.length);
      while (table[slot] !== 0 && shape[table[slot]] !== shape[chain]) slot = (slot + 1) & (table.length - 1);
      if (table[slot] !== 0) nextInBucket[table[slot]] = chain;
      else {
        bucketHeads[buckets] = chain;
        bucketSlots[buckets++] = slot;
      }
      nextInBucket[chain] = 0;
      table[slot] = chain;
      totalCost += cost[chain];
    }
    return cut(buckets, totalCost);
  }

  function cut(buckets: number, totalCost: number): number {
    const target = Math.min(Math.max((totalCost / BATCHES_WANTED) | 0, MIN_BATCH_COST), MAX_BATCH_COST);
    let count = 0;
    let placed = 0;
    let batchCost = 0;
    let costLeft = totalCost;
    for (let bucket = 0; bucket < buckets; bucket++) {
      table[bucketSlots[bucket]] = 0;
      for (let chain = bucketHeads[bucket], rank = 0; chain !== 0; chain = nextInBucket[chain], rank++) {
        // Chains that would share vectors stay together, unless each is dear enough to deserve a core.
        const mayCut = rank % LANES === 0 || cost[chain] >= target;
        if (count === 0 || (batchCost >= target && mayCut && costLeft >= MIN_BATCH_COST)) {
          starts[count] = placed;
          scopeBytes[count++] = batchCost = 0;
        }
        chains[placed++] = chain;
        batchCost += cost[chain];
        costLeft -= cost[chain];
        scopeBytes[count - 1] = addScopeBytes(scopeBytes[count - 1], chain);
      }
    }
    starts[count] = placed;
    return count;
  }

  /** Writes a batch, once, round by round: the first synth of every chain, then the second, and so on. */
  function write(batch: number, concurrent: number): void {
    writer.prepareJob(concurrent);
    const start = starts[batch];
    for (let round = 0, end = starts[batch + 1]; end > start; round++) {
      let unfinished = start;
      for (let at = start; at < end; at++) {
        const chain = chains[at];
        writer.addVoice(synths[firstSynth[chain] + round] | (at > start ? BESIDE_PREVIOUS : 0));
        if (round + 1 < synthCount[chain]) chains[unfinished++] = chain;
      }
      end = unfinished;
    }
  }

  /** Writes each batch as a strand of the open fork. */
  function writeStrands(count: number, concurrent: number): void {
    for (let batch = 0; batch < count; batch++) {
      writer.beginStrand(scopeBytes[batch]);
      write(batch, concurrent);
      writer.endStrand();
    }
  }

  return { gather, write, writeStrands };
}
