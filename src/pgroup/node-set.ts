import { Node, NodeKind } from '../memory/records.js';
import type { World } from '../memory/world.js';
import { following, indexOfNode } from './links.js';
import type { TreeOrder } from './tree-order.js';

/** For more nodes than this, one walk of the tree is quicker than comparing them. */
const MOST_COMPARED = 32;

/**
 * `Node` records, each at most once. A record stays in the set when its node is freed, and when it is used again.
 * Audio thread only, between blocks.
 */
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
