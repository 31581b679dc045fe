import { Def, DefFlag, Node, NodeKind, SCOPE_HEADER_BYTES } from '../memory/records.js';
import type { World } from '../memory/world.js';

/** What is true of a subtree. */
export const Trait = {
  ordered: DefFlag.ordered,
  writesBuffers: DefFlag.writesBuffers,
  /** It is, or holds, a parallel group with synths beneath it. */
  holdsParallel: 1 << 8,
  /** These three speak of the subtree's top node alone. */
  isParallel: 1 << 9,
  underParallel: 1 << 10,
  held: 1 << 11,
} as const;

const PASSED_UP = Trait.ordered | Trait.writesBuffers | Trait.holdsParallel;
const PASSED_DOWN = Trait.underParallel | Trait.held;
/** Half a second a block. Sums stop here, so that they stay small integers. */
const MAX_COST = 2 ** 29;
const SHAPE_FACTOR = 0x01000193;

// Word offsets. The survey visits every node in most blocks, and is several times faster with these at hand.
const KIND = Node.kind.offset >> 2;
const PARENT = Node.parent.offset >> 2;
const NEXT = Node.next.offset >> 2;
const HEAD = Node.head.offset >> 2;
const PAUSED = Node.paused.offset >> 2;
const ENDING = Node.ending.offset >> 2;
const HELD = Node.held.offset >> 2;
const DEF = Node.def.offset >> 2;
const FLAGS = Def.flags.offset >> 2;
const COST = Def.cost.offset >> 2;
const SCOPE_BYTES = Def.scopeBytes.offset >> 2;

/**
 * The tree as flat arrays, with totals for every subtree. An item is a node's place in a walk that meets each
 * group before its children: the root is item 0, and a group's first child is the item after it.
 * Audio thread only.
 */
export class Outline {
  /** The `Node` of every synth, in tree order. A subtree's synths lie together. */
  readonly synths: Int32Array;
  readonly firstSynth: Int32Array;
  readonly synthCount: Int32Array;
  /** The next sibling, or 0. */
  readonly next: Int32Array;
  readonly traits: Int32Array;
  /** Nanoseconds a block, not counting held synths. */
  readonly cost: Int32Array;
  readonly scopeBytes: Int32Array;
  /** A hash of the sequence of defs, and of which synths are held. */
  readonly shape: Int32Array;

  readonly #words: Int32Array;
  readonly #parent: Int32Array;
  readonly #allBusesBytes: number;

  constructor({ heap, map, config }: World) {
    const column = () => new Int32Array(config.nodes);
    this.synths = column();
    this.firstSynth = column();
    this.synthCount = column();
    this.next = column();
    this.traits = column();
    this.cost = column();
    this.scopeBytes = column();
    this.shape = column();
    this.#parent = column();
    this.#words = heap.i32;
    this.#allBusesBytes = map.fullScopeBytes - SCOPE_HEADER_BYTES;
  }

  /** Reads the tree anew, and brings `Node.held` up to date. */
  survey(root: number): void {
    const words = this.#words;
    const parents = this.#parent;
    let node = root >> 2;
    let parent = 0;
    let inherited = 0;
    let synths = 0;
    for (let item = 0; ; item++) {
      parents[item] = parent;
      this.firstSynth[item] = synths;
      this.next[item] = 0;
      const held = (inherited & Trait.held) | words[node + PAUSED] | words[node + ENDING] ? 1 : 0;
      const traits = inherited | (held * Trait.held);
      if (words[node + KIND] === NodeKind.synth) {
        // Helpers read this cache line, and a needless write would take it from them.
        if (words[node + HELD] !== held) words[node + HELD] = held;
        this.synths[synths++] = node << 2;
        this.#describeSynth(item, words[node + DEF] >> 2, traits, held);
      } else {
        this.#describeGroup(item, words[node + KIND], traits);
        if (words[node + HEAD] !== 0) {
          node = words[node + HEAD] >> 2;
          parent = item;
          inherited = this.#bequest(parent);
          continue;
        }
      }

      // Climb to the next sibling, adding each finished subtree to its parent.
      let finished = item;
      for (; finished !== 0; finished = parent, parent = parents[parent]) {
        this.#addTo(parent, finished);
        if (words[node + NEXT] !== 0) break;
        node = words[node + PARENT] >> 2;
      }
      if (finished === 0) return;
      if (finished !== item) inherited = this.#bequest(parent);
      this.next[finished] = item + 1;
      node = words[node + NEXT] >> 2;
    }
  }

  /** The room for the bus sums of an item and of others that need `bytes`. */
  addScopeBytes(bytes: number, item: number): number {
    return Math.min(bytes + this.scopeBytes[item], this.#allBusesBytes);
  }

  #describeSynth(item: number, def: number, traits: number, held: number): void {
    const words = this.#words;
    this.traits[item] = traits | (words[def + FLAGS] & PASSED_UP);
    this.synthCount[item] = 1;
    this.cost[item] = held ? 0 : Math.min(words[def + COST], MAX_COST);
    this.scopeBytes[item] = words[def + SCOPE_BYTES];
    this.shape[item] = def + held;
  }

  #describeGroup(item: number, kind: number, traits: number): void {
    this.traits[item] =
      kind === NodeKind.parallelGroup ? traits | Trait.isParallel | Trait.holdsParallel : traits;
    this.synthCount[item] = 0;
    this.cost[item] = 0;
    this.scopeBytes[item] = 0;
    this.shape[item] = 0;
  }

  /** The traits that a group gives its children. */
  #bequest(group: number): number {
    const traits = this.traits[group];
    return (traits & PASSED_DOWN) | (traits & Trait.isParallel ? Trait.underParallel : 0);
  }

  #addTo(group: number, child: number): void {
    if (this.synthCount[child] === 0) return;
    this.traits[group] |= this.traits[child] & PASSED_UP;
    this.synthCount[group] += this.synthCount[child];
    this.cost[group] = Math.min(this.cost[group] + this.cost[child], MAX_COST);
    this.scopeBytes[group] = this.addScopeBytes(this.scopeBytes[group], child);
    this.shape[group] = (Math.imul(this.shape[group], SHAPE_FACTOR) + this.shape[child]) | 0;
  }
}
