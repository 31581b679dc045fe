/** Puts a few nodes in the order of the tree without walking all of it. Audio thread only, between blocks. */
import { Node } from '../memory/records.js';
import type { World } from '../memory/world.js';
import { indexOfNode } from './links.js';

/** Gives siblings ranks that rise from head to tail. */
export class TreeOrder {
  readonly #world: World;
  readonly #ranks: Float64Array;

  constructor(world: World) {
    this.#world = world;
    this.#ranks = new Float64Array(world.config.nodes);
  }

  /** Ranks a node that has just been linked. */
  rank(node: number): void {
    const { heap, map } = this.#world;
    const ranks = this.#ranks;
    const own = indexOfNode(map, node);
    const previous = heap.get(node, Node.previous);
    const next = heap.get(node, Node.next);
    if (previous === 0) ranks[own] = next === 0 ? 0 : ranks[indexOfNode(map, next)] - 1;
    else if (next === 0) ranks[own] = ranks[indexOfNode(map, previous)] + 1;
    else {
      const low = ranks[indexOfNode(map, previous)];
      const high = ranks[indexOfNode(map, next)];
      ranks[own] = (low + high) / 2;
      if (ranks[own] === low || ranks[own] === high) this.#rankChildren(heap.get(node, Node.parent));
    }
  }

  /** Whether a walk that meets each group before its children meets `a` before `b`. */
  precedes(a: number, b: number): boolean {
    const { heap, map } = this.#world;
    if (heap.get(a, Node.parent) !== heap.get(b, Node.parent)) {
      const deeper = this.#depth(a) - this.#depth(b);
      for (let left = deeper; left > 0; left--) a = heap.get(a, Node.parent);
      for (let left = deeper; left < 0; left++) b = heap.get(b, Node.parent);
      if (a === b) return deeper < 0;
    }
    for (; heap.get(a, Node.parent) !== heap.get(b, Node.parent); b = heap.get(b, Node.parent))
      a = heap.get(a, Node.parent);
    return this.#ranks[indexOfNode(map, a)] < this.#ranks[indexOfNode(map, b)];
  }

  #rankChildren(group: number): void {
    const { heap, map } = this.#world;
    for (let node = heap.get(group, Node.head), rank = 0; node !== 0; node = heap.get(node, Node.next))
      this.#ranks[indexOfNode(map, node)] = rank++;
  }

  #depth(node: number): number {
    let depth = 0;
    for (; node !== 0; node = this.#world.heap.get(node, Node.parent)) depth++;
    return depth;
  }
}
