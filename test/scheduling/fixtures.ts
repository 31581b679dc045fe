import { Worker } from 'node:worker_threads';
import { Claim, NO_CONTROL } from '../../src/memory/footprint.js';
import type { Config } from '../../src/memory/memory-map.js';
import { Def, Node, NodeKind } from '../../src/memory/records.js';
import { following } from '../../src/pgroup/links.js';
import { AddAction, Tree } from '../../src/pgroup/tree.js';
import { testWorld } from '../support/world.js';

export const sharedWords = (bytes: number) => new Int32Array(new SharedArrayBuffer(bytes));

/** Runs one of the functions of workers.ts on a thread of its own. Resolves to what it returns. */
export function onThread(name: string, ...args: unknown[]): Promise<unknown> {
  const worker = new Worker(new URL('./workers.js', import.meta.url), {
    workerData: { name, args },
    execArgv: [],
  });
  return new Promise((resolve, reject) => worker.on('message', resolve).on('error', reject));
}

export async function until(condition: () => boolean): Promise<void> {
  while (!condition()) await new Promise((resolve) => setTimeout(resolve, 1));
}

/** A tree whose synths are empty shells, and which logs notifications as scsynth words them. */
export class TestTree {
  readonly world;
  readonly heap;
  readonly tree: Tree;
  log: string[] = [];
  #defs = 0;
  #lastId = 0;

  constructor(config: Partial<Config> = {}) {
    this.world = testWorld(config);
    this.heap = this.world.heap;
    const note = (address: string) => (node: number) => {
      if (this.id(node) >= 0) this.log.push([address, ...this.#report(node)].join(' '));
    };
    this.tree = new Tree(this.world, {
      started: note('/n_go'),
      ended: note('/n_end'),
      paused: note('/n_off'),
      resumed: note('/n_on'),
      moved: note('/n_move'),
    });
  }

  id(node: number): number {
    return node === 0 ? -1 : this.heap.get(node, Node.id);
  }

  def({ cost = 100, flags = 0, scopeBytes = 272, claims = [] as Record<string, number>[] } = {}): number {
    const def = this.world.map.defs + this.#defs++ * Def.bytes;
    this.heap.set(def, Def.cost, cost);
    this.heap.set(def, Def.flags, flags);
    this.heap.set(def, Def.scopeBytes, scopeBytes);
    const footprint = this.world.map.statics.start + this.#defs * 1024;
    this.heap.set(def, Def.footprint, footprint);
    claims.forEach((claim, index) => {
      for (const [name, value] of Object.entries({ count: 1, control: NO_CONTROL, ...claim }))
        this.heap.set(footprint + index * Claim.bytes, Claim[name], value);
    });
    return def;
  }

  addSynth(id: number, action: number, target: number, def = this.world.map.defs): number {
    return this.tree.addSynth(id, action, target, def, this.world.map.pool.start);
  }

  /** These add at the tail, with IDs that count from 1. */
  synth(parent: number, def?: number): number {
    return this.addSynth(++this.#lastId, AddAction.tail, parent, def);
  }

  group(parent: number, parallel = false): number {
    return this.tree.addGroup(++this.#lastId, AddAction.tail, parent, parallel);
  }

  /** In tree order. */
  nodes(): number[] {
    const { root } = this.tree;
    const nodes: number[] = [];
    for (let node = root; node !== 0; node = following(this.heap, node, root)) nodes.push(node);
    return nodes;
  }

  synths(): number[] {
    return this.nodes().filter((node) => this.heap.get(node, Node.kind) === NodeKind.synth);
  }

  /** The node, its parent, and so on up to the root. */
  path(node: number): number[] {
    const path: number[] = [];
    for (; node !== 0; node = this.heap.get(node, Node.parent)) path.push(node);
    return path;
  }

  isHeld(node: number): boolean {
    return this.path(node).some((above) => this.heap.get(above, Node.paused) === 1);
  }

  #report(node: number): number[] {
    const ids = (...fields) => fields.map((field) => this.id(this.heap.get(node, field)));
    const kind = this.tree.isGroup(node) ? [1, ...ids(Node.head, Node.tail)] : [0];
    return [this.id(node), ...ids(Node.parent, Node.previous, Node.next), ...kind];
  }
}
