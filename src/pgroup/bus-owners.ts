import { Space } from '../memory/footprint.js';
import type { World } from '../memory/world.js';
import { UNKNOWN, accessOf, numberOf, spaceOf, useOf } from './uses.js';

export type BusOwners = ReturnType<typeof createBusOwners>;

/**
 * Finds the buses that need no private sums. If two synths of a cluster conflict over a bus, then every synth of
 * that phase that touches it is in the cluster. Its scope so owns the bus and writes to it directly, which spares
 * the join a track's inner buses. A bus has one owner; in other phases it is summed as usual.
 * Audio thread only, between blocks. A closure for speed, like the outline.
 */
export function createBusOwners({ heap, map, config }: World) {
  const owners = heap.i32.subarray(map.busOwners >> 2);
  /** The things that have been claimed, each as the use that reads it; and for each, a node of its cluster. */
  const claimed = new Int32Array(Space.nodes * (UNKNOWN + 1));
  const nodes = new Int32Array(useOf(Space.nodes, 0, 0));
  let count = 0;

  /** Notes that a node has joined a cluster because of another's use. */
  function claim(use: number, node: number): void {
    const thing = use - accessOf(use);
    if (nodes[thing] === 0) claimed[count++] = thing;
    nodes[thing] = node;
  }

  function setOwner(thing: number, scope: number): void {
    const number = numberOf(thing);
    if (number === UNKNOWN) return;
    if (spaceOf(thing) === Space.audioBuses && number < config.audioBuses) owners[number] = scope;
    if (spaceOf(thing) === Space.controlBuses && number < config.controlBuses)
      owners[config.audioBuses + number] = scope;
  }

  function clear(): void {
    for (; count > 0; count--) {
      nodes[claimed[count - 1]] = 0;
      setOwner(claimed[count - 1], 0);
    }
  }

  /** Tells the jobs, once the plan is whole. */
  function publish(scopeOf: (node: number) => number): void {
    for (let at = 0; at < count; at++) setOwner(claimed[at], scopeOf(nodes[claimed[at]]));
  }

  return { claim, clear, publish };
}
