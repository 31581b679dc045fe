import { Node, NodeKind, Synth } from '../memory/records.js';
import type { World } from '../memory/world.js';
import { following, isInPausedGroup, isWithin, link, unlink } from './links.js';
import { NodeSet } from './node-set.js';
import { NodeTable } from './node-table.js';
import { TreeOrder } from './tree-order.js';

export const AddAction = { head: 0, tail: 1, before: 2, after: 3, replace: 4 } as const;

/** Why the tree refused. All are negative, and the tree is left as it was. */
export const TreeError = {
  targetNotFound: -1,
  targetNotGroup: -2,
  badAddAction: -3,
  duplicateId: -4,
  /** Negative IDs other than -1 are the server's own. */
  reservedId: -5,
  tooManyNodes: -6,
  /** The root group cannot be moved, replaced or given a sibling. */
  rootGroup: -7,
  /** A group cannot move to somewhere inside itself. */
  cycle: -8,
} as const;

/** The values of `Node.ending`: the block in which scsynth's walk of the tree would reach and delete the node. */
export const Ending = { no: 0, nextBlock: 1, thisBlock: 2 } as const;

/** As a new node's ID, asks for an automatic one. As an ID to find, means the newest node. */
const AUTOMATIC_ID = -1;
const AUTOMATIC_ID_STEP = 8;

/**
 * Hears of changes when scsynth would send /n_go, /n_end, /n_off, /n_on and /n_move. During the call the
 * node's links are those that scsynth reports, with 0 for its -1. Nodes with negative IDs are included,
 * though scsynth tells clients nothing of them. A listener must not change the tree.
 */
export interface TreeListener {
  started(node: number): void;
  ended(node: number): void;
  paused(node: number): void;
  resumed(node: number): void;
  moved(node: number): void;
}

/** Hears of each synth that starts or ends. Its record is whole during the call, but for its links. */
interface SynthWatcher {
  added(node: number): void;
  removed(node: number): void;
}

/** The tree of synths and groups. Nodes are addresses of `Node` records. Audio thread only, between blocks. */
export class Tree {
  readonly heap;
  readonly root: number;
  /** Whether the last plan is out of date, in ways that `watcher` has not made good. Whoever plans clears it. */
  changed = true;
  watcher: SynthWatcher | undefined;
  synthCount = 0;
  /** Includes the root. */
  groupCount = 1;

  readonly #table: NodeTable;
  readonly #capacity: number;
  readonly #listener: TreeListener;
  readonly #order: TreeOrder;
  readonly #ending: NodeSet;
  /** Synths that have paused themselves, of which the listener has yet to hear. */
  readonly #pausing: NodeSet;
  #newestId = 0;
  #lastAutomaticId = -AUTOMATIC_ID_STEP;

  constructor(world: World, listener: TreeListener) {
    this.heap = world.heap;
    this.#table = new NodeTable(world);
    this.#capacity = world.config.nodes;
    this.#listener = listener;
    this.#order = new TreeOrder(world);
    this.#ending = new NodeSet(world);
    this.#pausing = new NodeSet(world);
    this.root = this.#table.allocate(0, NodeKind.group);
  }

  /** The node with this ID, or 0. */
  find(id: number): number {
    return this.#table.find(id === AUTOMATIC_ID ? this.#newestId : id);
  }

  isGroup(node: number): boolean {
    return this.heap.get(node, Node.kind) >= NodeKind.group;
  }

  /** Returns the new node, having pointed `Synth.node` at it, or a `TreeError`. */
  addSynth(id: number, action: number, target: number, def: number, synth: number): number {
    const node = this.#create(id, NodeKind.synth, action, target);
    if (node < 0) return node;
    this.heap.set(node, Node.def, def);
    this.heap.set(node, Node.synth, synth);
    this.heap.set(synth, Synth.node, node);
    this.synthCount++;
    this.watcher?.added(node);
    return this.#start(node, action, target);
  }

  /** Returns the new node or a `TreeError`. */
  addGroup(id: number, action: number, target: number, parallel: boolean): number {
    const node = this.#create(id, parallel ? NodeKind.parallelGroup : NodeKind.group, action, target);
    if (node === TreeError.duplicateId && action !== AddAction.replace) {
      // scsynth lets a group be made again in the same parent, and announces it again.
      const twin = this.find(id);
      if (!this.isGroup(twin) || this.#parentOf(twin) !== this.#parentAt(action, target)) return node;
      this.#listener.started(twin);
      return twin;
    }
    if (node < 0) return node;
    this.groupCount++;
    return this.#start(node, action, target);
  }

  /** Moves a node by any add action but `replace`. Returns 0 or a `TreeError`. */
  move(node: number, action: number, target: number): number {
    return this.#move(node, action, target, true);
  }

  /** `move` for /n_order, where scsynth is silent about a move to the head or tail of the same group. */
  reorder(node: number, action: number, target: number): number {
    return this.#move(node, action, target, action > AddAction.tail || this.#parentOf(node) !== target);
  }

  /** Frees a node and all beneath it. The root is left alone. */
  free(node: number): void {
    if (node === this.root) return;
    this.freeAll(node);
    this.#delete(node);
  }

  /** Frees all that is beneath a group, children before their parents. */
  freeAll(group: number): void {
    this.announcePauses();
    for (let node = group; ;) {
      while (this.heap.get(node, Node.head) !== 0) node = this.heap.get(node, Node.head);
      if (node === group) return;
      const parent = this.#parentOf(node);
      unlink(this.heap, node);
      this.#delete(node);
      node = parent;
    }
  }

  /** Frees the synths beneath a group, and leaves the groups. */
  deepFree(group: number): void {
    this.announcePauses();
    for (let node = following(this.heap, group, group); node !== 0;) {
      const next = following(this.heap, node, group);
      if (!this.isGroup(node)) {
        unlink(this.heap, node);
        this.#delete(node);
      }
      node = next;
    }
  }

  /** Pauses or resumes a node. As in scsynth, pausing one that is ending saves it. */
  setRunning(node: number, running: boolean): void {
    this.announcePauses();
    if (!this.#setPaused(node, running ? 0 : 1)) return;
    if (running) this.#listener.resumed(node);
    else this.#listener.paused(node);
  }

  /** Pauses a synth by its own done action. Such synths may have run in any order, so the listener hears later. */
  pauseSelf(node: number): void {
    if (this.#setPaused(node, 1)) this.#pausing.add(node);
  }

  /** Tells the listener of `pauseSelf`, in the order of the tree. To be called after a block's done actions. */
  announcePauses(): void {
    if (this.#pausing.size === 0) return;
    const count = this.#pausing.takeInOrder(this.#order, this.root);
    for (let at = 0; at < count; at++) this.#listener.paused(this.#pausing.nodes[at]);
  }

  /** Gives a node an automatic ID in place of its own, as /s_noid does. */
  hideId(node: number): void {
    if (node !== this.root) this.#table.rename(node, this.#automaticId());
  }

  /** Marks a node, paused or not, for `reap`. The root is left alone. */
  end(node: number, when: number = Ending.nextBlock): void {
    if (node === this.root || this.heap.get(node, Node.ending) >= when) return;
    this.heap.set(node, Node.paused, 0);
    this.heap.set(node, Node.ending, when);
    this.#ending.add(node);
  }

  /** Frees the nodes that are ending, in scsynth's order. Those inside a paused group wait until it runs. */
  reap(): void {
    const { heap } = this;
    if (this.#ending.size === 0) return;
    const { nodes } = this.#ending;
    const count = this.#ending.takeInOrder(this.#order, this.root);
    for (let when: number = Ending.thisBlock; when > Ending.no; when--) {
      for (let at = 0; at < count; at++)
        if (heap.get(nodes[at], Node.ending) === when && !isInPausedGroup(heap, nodes[at]))
          this.free(nodes[at]);
    }
    for (let at = 0; at < count; at++)
      if (heap.get(nodes[at], Node.ending) !== Ending.no) this.#ending.add(nodes[at]);
  }

  /** Returns whether that was a change. */
  #setPaused(node: number, paused: number): boolean {
    if (this.heap.get(node, Node.paused) === paused) return false;
    this.heap.set(node, Node.paused, paused);
    this.heap.set(node, Node.ending, Ending.no);
    this.changed = true;
    return true;
  }

  #move(node: number, action: number, target: number, announce: boolean): number {
    const error = action === AddAction.replace ? TreeError.badAddAction : this.#checkPlace(action, target);
    if (error !== 0) return error;
    if (node === this.root) return TreeError.rootGroup;
    if (isWithin(this.heap, this.#parentAt(action, target), node)) return TreeError.cycle;
    if (node === target) return 0;
    unlink(this.heap, node);
    this.#place(node, action, target);
    this.changed = true;
    if (announce) this.#listener.moved(node);
    return 0;
  }

  #automaticId(): number {
    // The sign bit keeps IDs negative when they wrap round, after which some may still be in use.
    do this.#lastAutomaticId = (this.#lastAutomaticId - AUTOMATIC_ID_STEP) | (1 << 31);
    while (this.#table.find(this.#lastAutomaticId) !== 0);
    return this.#lastAutomaticId;
  }

  #checkPlace(action: number, target: number): number {
    if (action < AddAction.head || action > AddAction.replace) return TreeError.badAddAction;
    if (target === 0) return TreeError.targetNotFound;
    if (action <= AddAction.tail) return this.isGroup(target) ? 0 : TreeError.targetNotGroup;
    return target === this.root ? TreeError.rootGroup : 0;
  }

  #create(id: number, kind: number, action: number, target: number): number {
    const error = this.#checkPlace(action, target);
    if (error !== 0) return error;
    if (id < AUTOMATIC_ID) return TreeError.reservedId;
    const replaced = action === AddAction.replace ? target : 0;
    const holder = this.#table.find(id);
    if (holder !== 0 && holder !== replaced) return TreeError.duplicateId;
    if (this.synthCount + this.groupCount === this.#capacity) return TreeError.tooManyNodes;
    // As in scsynth, a replaced node first loses its ID: the new one may take it, and no /n_end is sent.
    if (replaced !== 0) this.hideId(replaced);
    this.#newestId = id === AUTOMATIC_ID ? this.#automaticId() : id;
    return this.#table.allocate(this.#newestId, kind);
  }

  #start(node: number, action: number, target: number): number {
    this.#place(node, action, target);
    if (action === AddAction.replace) {
      unlink(this.heap, target);
      this.free(target);
    }
    this.#listener.started(node);
    return node;
  }

  #parentOf(node: number): number {
    return this.heap.get(node, Node.parent);
  }

  #parentAt(action: number, target: number): number {
    return action <= AddAction.tail ? target : this.#parentOf(target);
  }

  #place(node: number, action: number, target: number): void {
    let previous = target;
    if (action === AddAction.head) previous = 0;
    else if (action === AddAction.tail) previous = this.heap.get(target, Node.tail);
    else if (action === AddAction.before) previous = this.heap.get(target, Node.previous);
    link(this.heap, node, this.#parentAt(action, target), previous);
    this.#order.rank(node);
  }

  /** Deletes a childless node. scsynth reports no links for one that goes with others, so those come unlinked. */
  #delete(node: number): void {
    if (this.isGroup(node)) this.groupCount--;
    else {
      this.synthCount--;
      this.watcher?.removed(node);
    }
    this.#listener.ended(node);
    if (this.#parentOf(node) !== 0) unlink(this.heap, node);
    this.heap.set(node, Node.ending, Ending.no);
    this.#table.release(node);
  }
}
