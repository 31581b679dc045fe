import { Space } from '../memory/footprint.js';
import type { World } from '../memory/world.js';
import { UNKNOWN, numberOf, spaceOf } from './uses.js';

/**
 * Finds the buses that need no private sums. If two synths of a cluster conflict over a bus, then every synth of
 * that phase that touches it is in the cluster. Its scope so owns the bus and writes to it directly, which spares
 * the join a track's inner buses. A bus has one owner; in other phases it is summed as usual.
 * Audio thread only, between blocks.
 */
export class BusOwners {
  readonly #world: World;
  /** The keys of the buses that have been claimed, as in `scopes.ts`. */
  readonly #keys: Int32Array;
  #count = 0;
  /** For each key, a node of the cluster that has claimed it, or 0. */
  readonly #nodes: Int32Array;

  constructor(world: World) {
    this.#world = world;
    this.#keys = new Int32Array(2 * UNKNOWN);
    this.#nodes = new Int32Array(world.config.audioBuses + UNKNOWN);
  }

  clear(): void {
    const { heap, map } = this.#world;
    while (this.#count > 0) {
      const key = this.#keys[--this.#count];
      this.#nodes[key] = heap.i32[(map.busOwners >> 2) + key] = 0;
    }
  }

  /** Notes that a node has joined a cluster because of another's `use`. */
  claim(use: number, node: number): void {
    const { audioBuses, controlBuses } = this.#world.config;
    const isAudio = spaceOf(use) === Space.audioBuses;
    if (!isAudio && spaceOf(use) !== Space.controlBuses) return;
    if (numberOf(use) >= Math.min(UNKNOWN, isAudio ? audioBuses : controlBuses)) return;
    const key = numberOf(use) + (isAudio ? 0 : audioBuses);
    if (this.#nodes[key] === 0) this.#keys[this.#count++] = key;
    this.#nodes[key] = node;
  }

  /** Tells the jobs, once the plan is whole. */
  publish(scopeOf: (node: number) => number): void {
    const { heap, map } = this.#world;
    for (let at = 0; at < this.#count; at++) {
      const key = this.#keys[at];
      heap.i32[(map.busOwners >> 2) + key] = scopeOf(this.#nodes[key]);
    }
  }
}
