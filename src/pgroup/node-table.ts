import { Node, NodeKind } from '../memory/records.js';
import type { World } from '../memory/world.js';
import { spread } from './hash.js';

/** Hands out `Node` records and finds them by ID. Audio thread only. */
export class NodeTable {
  readonly #heap;
  readonly #buckets: Int32Array;
  #fresh: number;
  #released = 0;

  constructor({ heap, map, config }: World) {
    this.#heap = heap;
    this.#buckets = new Int32Array(2 ** (32 - Math.clz32(config.nodes)));
    this.#fresh = map.nodes;
  }

  /** The node with this ID, or 0. */
  find(id: number): number {
    const heap = this.#heap;
    let node = this.#buckets[this.#bucket(id)];
    while (node !== 0 && heap.get(node, Node.id) !== id) node = heap.get(node, Node.nextInTable);
    return node;
  }

  /** A record that is blank but for its ID and kind. The caller knows that one is left. */
  allocate(id: number, kind: number): number {
    const heap = this.#heap;
    let node = this.#released;
    if (node !== 0) {
      this.#released = heap.get(node, Node.nextInTable);
      heap.clear(node, Node.bytes);
    } else {
      node = this.#fresh;
      this.#fresh += Node.bytes;
    }
    heap.set(node, Node.kind, kind);
    this.#enter(node, id);
    return node;
  }

  /** The record keeps its ID until it is handed out again, for the events that its synth left behind. */
  release(node: number): void {
    this.#leave(node);
    this.#heap.set(node, Node.kind, NodeKind.unused);
    this.#heap.set(node, Node.nextInTable, this.#released);
    this.#released = node;
  }

  rename(node: number, id: number): void {
    this.#leave(node);
    this.#enter(node, id);
  }

  #bucket(id: number): number {
    return spread(id, this.#buckets.length);
  }

  #enter(node: number, id: number): void {
    const bucket = this.#bucket(id);
    this.#heap.set(node, Node.id, id);
    this.#heap.set(node, Node.nextInTable, this.#buckets[bucket]);
    this.#buckets[bucket] = node;
  }

  #leave(node: number): void {
    const heap = this.#heap;
    const bucket = this.#bucket(heap.get(node, Node.id));
    const after = heap.get(node, Node.nextInTable);
    let before = this.#buckets[bucket];
    if (before === node) {
      this.#buckets[bucket] = after;
      return;
    }
    while (heap.get(before, Node.nextInTable) !== node) before = heap.get(before, Node.nextInTable);
    heap.set(before, Node.nextInTable, after);
  }
}
