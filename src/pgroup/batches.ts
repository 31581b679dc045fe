import { BESIDE_PREVIOUS } from '../memory/records.js';
import { LANES } from '../wasm/lanes.js';
import { spread } from './hash.js';
import { type Outline, addCosts } from './outline.js';
import { type PlanWriter, Role } from './plan-writer.js';

/**
 * Nanoseconds that each batch adds to a block, as its job and its sums pass between cores. More batches balance
 * better, so the best number goes with the root of the cost. It must not follow the threads, or the sums would.
 */
const BATCH_OVERHEAD = 600;
/** Nanoseconds. A cheaper batch is not worth its scope and its trip through a queue. */
export const MIN_BATCH_COST = 4000;
/** Nanoseconds. A dearer batch leaves other threads idle at the end of a block. */
const MAX_BATCH_COST = 25000;

/** Even numbers, and soon multiples of four, so that the usual numbers of threads get equal shares. */
function batchesFor(cost: number): number {
  const best = Math.min(Math.sqrt(cost / BATCH_OVERHEAD), cost / MIN_BATCH_COST);
  const count = Math.max(best, cost / MAX_BATCH_COST) | 0;
  return count & (count < 4 ? ~1 : ~3) || 1;
}

export type Batches = ReturnType<typeof createBatches>;

/**
 * Gathers the chains of one parallel group or phase into batches. A chain's synths run in order, step by step;
 * one that is marked `BESIDE_PREVIOUS` belongs to the step of the one before.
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
  const nextInBucket = new Int32Array(2 * nodes);
  /** The chains in their final order, and where in it each batch starts. */
  const chains = column();
  const starts = column();
  /** The room that each batch needs in a scope. */
  const scopeBytes = column();
  /** While a batch is written: where in `synths` each of its chains goes on. */
  const places = column();
  /** The number of the last list, and what all its voices have in their roles. */
  let [pool, commonRole] = [0, 0];

  /** Batches a list of items, but for those with a trait in `notChain`, in place of the last list. Returns the number of batches. */
  function gather(first: number, next: Int32Array, notChain: number, role: number): number {
    pool = (pool % nodes) + 1;
    commonRole = role;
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
      totalCost = addCosts(totalCost, cost[chain]);
    }
    return cut(buckets, totalCost);
  }

  function cut(buckets: number, totalCost: number): number {
    const share = Math.ceil(totalCost / batchesFor(totalCost));
    let count = 0;
    let placed = 0;
    /** What the batches so far should cost together, less what they do. */
    let due = 0;
    let costLeft = totalCost;
    for (let bucket = 0; bucket < buckets; bucket++) {
      table[bucketSlots[bucket]] = 0;
      for (let chain = bucketHeads[bucket], rank = 0; chain !== 0; chain = nextInBucket[chain], rank++) {
        // Chains that would share vectors stay together, unless each is dear enough to deserve a core.
        const together = cost[chain] >= share || nextInBucket[chain] === 0 ? 1 : LANES;
        const mayCut = rank % LANES === 0 || cost[chain] >= share;
        if (count === 0 || (mayCut && due < (together * cost[chain]) / 2 && costLeft > share >> 1)) {
          starts[count] = placed;
          scopeBytes[count++] = 0;
          due = Math.max(due, -share >> 1) + share;
        }
        chains[placed++] = chain;
        due -= cost[chain];
        costLeft -= cost[chain];
        scopeBytes[count - 1] = addScopeBytes(scopeBytes[count - 1], chain);
      }
    }
    starts[count] = placed;
    return count;
  }

  /** Writes a batch, once, round by round: the first step of every chain, then the second, and so on. */
  function write(batch: number, concurrent: number): void {
    writer.prepareJob(concurrent);
    const start = starts[batch];
    for (let at = start; at < starts[batch + 1]; at++) places[at] = firstSynth[chains[at]];
    for (let end = starts[batch + 1]; end > start;) {
      let unfinished = start;
      for (let at = start; at < end; at++) {
        const chain = chains[at];
        const last = firstSynth[chain] + synthCount[chain];
        const role = synthCount[chain] === 1 ? pool * Role.pool + commonRole : commonRole;
        let place = places[at];
        do writer.addVoice(synths[place++] | (at > start ? BESIDE_PREVIOUS : 0), role);
        while (place < last && synths[place] & BESIDE_PREVIOUS);
        if (place === last) continue;
        places[unfinished] = place;
        chains[unfinished++] = chain;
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
