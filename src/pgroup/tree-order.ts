/** Puts a few nodes in the order of the tree without walking all of it. Audio thread only, between blocks. */
import { Node, NodeKind } from '../memory/records.js';
import type { World } from '../memory/world.js';
import { following, indexOfNode } from './links.js';

/** For more nodes than this, one walk of the tree is quicker than comparing them. */
const MOST_COMPARED = 32;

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

/** `Node` records, each at most once. A record stays in the set when its node is freed, and when it is used again. */
export class NodeSet {
  size = 0;
  readonly nodes: Int32Array;
  readonly #world: World;
  readonly #isMember: Uint8Array;

  constructor(world: World) {
    this.#world = world;
    this.nodes = new Int32Array(world.config.nodes);
    this.#isMember = new Uint8Array(world.config.nodes);
  }

  add(node: number): void {
    const index = indexOfNode(this.#world.map, node);
    if (this.#isMember[index] === 0) this.nodes[this.size++] = node;
    this.#isMember[index] = 1;
  }

  /** Empties the set, and returns how many it held. They stay in `nodes`, where each may be added back in its turn. */
  take(): number {
    const { size } = this;
    for (let at = 0; at < size; at++) this.#isMember[indexOfNode(this.#world.map, this.nodes[at])] = 0;
    this.size = 0;
    return size;
  }

  /** Like `take`, but leaves only the nodes that are in the tree, and in its order. */
  takeInOrder(order: TreeOrder, root: number): number {
    if (this.size > MOST_COMPARED) return this.#takeByWalking(root);
    const { nodes } = this;
    let count = 0;
    for (let from = 0, taken = this.take(); from < taken; from++) {
      const node = nodes[from];
      if (this.#world.heap.get(node, Node.kind) === NodeKind.unused) continue;
      let to = count++;
      for (; to > 0 && order.precedes(node, nodes[to - 1]); to--) nodes[to] = nodes[to - 1];
      nodes[to] = node;
    }
    return count;
  }

  #takeByWalking(root: number): number {
    const { heap, map } = this.#world;
    for (let at = 0; at < this.size; at++) {
      const node = this.nodes[at];
      if (heap.get(node, Node.kind) === NodeKind.unused) this.#isMember[indexOfNode(map, node)] = 0;
    }
    this.size = 0;
    for (let node = root; node !== 0; node = following(heap, node, root))
      if (this.#isMember[indexOfNode(map, node)] !== 0) this.nodes[this.size++] = node;
    return this.take();
  }
}
