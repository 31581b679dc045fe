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

/**
 * Gathers the chains of one parallel group into batches. A chain is a child whose synths simply run in order.
 * Chains of one shape share a bucket and end up side by side, where they can share vectors. Audio thread only.
 */
export class Batches {
  count = 0;
  /** The room that each batch needs in a scope. */
  readonly scopeBytes: Int32Array;

  readonly #outline: Outline;
  /** Open addressing, from a shape to the last chain of its bucket so far. Item 0 is never a chain. */
  readonly #table: Int32Array;
  /** Each bucket's first chain and its slot in the table, in order of appearance. */
  readonly #bucketHeads: Int32Array;
  readonly #bucketSlots: Int32Array;
  readonly #nextInBucket: Int32Array;
  /** The chains in their final order, and where in it each batch starts. */
  readonly #chains: Int32Array;
  readonly #starts: Int32Array;
  #bucketCount = 0;

  constructor(outline: Outline, nodes: number) {
    this.#outline = outline;
    this.#table = new Int32Array(2 ** (33 - Math.clz32(nodes)));
    this.#bucketHeads = new Int32Array(nodes);
    this.#bucketSlots = new Int32Array(nodes);
    this.#nextInBucket = new Int32Array(nodes);
    this.#chains = new Int32Array(nodes);
    this.#starts = new Int32Array(nodes);
    this.scopeBytes = new Int32Array(nodes);
  }

  add(chain: number): void {
    const table = this.#table;
    const { shape } = this.#outline;
    let slot = spread(shape[chain], table.length);
    while (table[slot] !== 0 && shape[table[slot]] !== shape[chain]) slot = (slot + 1) & (table.length - 1);
    if (table[slot] !== 0) this.#nextInBucket[table[slot]] = chain;
    else {
      this.#bucketHeads[this.#bucketCount] = chain;
      this.#bucketSlots[this.#bucketCount++] = slot;
    }
    this.#nextInBucket[chain] = 0;
    table[slot] = chain;
  }

  /** Makes batches of the chains added since the last cut, which cost `totalCost` together. */
  cut(totalCost: number): void {
    const outline = this.#outline;
    const target = Math.min(Math.max((totalCost / BATCHES_WANTED) | 0, MIN_BATCH_COST), MAX_BATCH_COST);
    let placed = 0;
    let cost = 0;
    let bytes = 0;
    let costLeft = totalCost;
    this.count = 0;
    for (let bucket = 0; bucket < this.#bucketCount; bucket++) {
      this.#table[this.#bucketSlots[bucket]] = 0;
      for (let chain = this.#bucketHeads[bucket], rank = 0; chain !== 0; rank++) {
        if (cost >= target && rank % LANES === 0 && costLeft >= MIN_BATCH_COST) {
          this.#close(placed, bytes);
          cost = bytes = 0;
        }
        this.#chains[placed++] = chain;
        cost += outline.cost[chain];
        costLeft -= outline.cost[chain];
        bytes = outline.addScopeBytes(bytes, chain);
        chain = this.#nextInBucket[chain];
      }
    }
    if (placed > 0) this.#close(placed, bytes);
    this.#bucketCount = 0;
  }

  /** Writes a batch, once, round by round: the first synth of every chain, then the second, and so on. */
  write(batch: number, writer: PlanWriter): void {
    const { synths, firstSynth, synthCount } = this.#outline;
    const chains = this.#chains;
    const start = this.#starts[batch];
    for (let round = 0, end = this.#starts[batch + 1]; end > start; round++) {
      let unfinished = start;
      for (let at = start; at < end; at++) {
        const chain = chains[at];
        writer.addVoice(synths[firstSynth[chain] + round] | (at > start ? BESIDE_PREVIOUS : 0));
        if (round + 1 < synthCount[chain]) chains[unfinished++] = chain;
      }
      end = unfinished;
    }
  }

  #close(end: number, scopeBytes: number): void {
    this.scopeBytes[this.count++] = scopeBytes;
    this.#starts[this.count] = end;
  }
}
