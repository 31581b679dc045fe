import { Def, DefFlag, Node, NodeKind, SCOPE_HEADER_BYTES } from '../memory/records.js';
import type { World } from '../memory/world.js';
import { wordsOf } from './words-of.js';

/** What is true of a subtree. */
export const Trait = {
  ordered: DefFlag.ordered,
  writesBuffers: DefFlag.writesBuffers,
  /** Beneath its top lies a parallel group with synths in it. */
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

export const addCosts = (a: number, b: number) => Math.min(a + b, MAX_COST);

export type Outline = ReturnType<typeof createOutline>;

/**
 * The tree as flat arrays, with totals for every subtree. An item is a node's place in a walk that meets each
 * group before its children: the root is item 0, and a group's first child is the item after it.
 * Each column has as many spare places again, from `config.nodes` on, for chains that are not subtrees.
 * Audio thread only.
 *
 * The survey visits every node. It is a closure because V8 builds a lone closure's constants
 * into its machine code, whereas it would fetch and check an object's fields at every use.
 */
export function createOutline({ heap, map, config }: World) {
  const words = heap.i32;
  const [KIND, PARENT, NEXT, HEAD] = wordsOf(Node.kind, Node.parent, Node.next, Node.head);
  const [PAUSED, ENDING, HELD, DEF] = wordsOf(Node.paused, Node.ending, Node.held, Node.def);
  const [FLAGS, COST, SCOPE_BYTES] = wordsOf(Def.flags, Def.cost, Def.scopeBytes);
  const { synth: SYNTH, parallelGroup: PARALLEL_GROUP } = NodeKind;
  const { held: IS_HELD, isParallel, holdsParallel, underParallel } = Trait;
  const allBusesBytes = map.fullScopeBytes - SCOPE_HEADER_BYTES;

  const column = () => new Int32Array(2 * config.nodes);
  /** The `Node` of every synth, in tree order. A subtree's synths lie together. */
  const synths = column();
  /** The item of each of those. */
  const synthItems = column();
  const firstSynth = column();
  const synthCount = column();
  const parents = column();
  /** The next sibling, or 0. */
  const next = column();
  const traits = column();
  /** Nanoseconds a block, not counting held synths. */
  const cost = column();
  const scopeBytes = column();
  /** A hash of the sequence of defs, and of which synths are held. */
  const shape = column();

  /** Reads the tree anew, and brings `Node.held` up to date. */
  function survey(root: number): void {
    let node = root >> 2;
    let parent = 0;
    let inherited = 0;
    let synthsSeen = 0;
    for (let item = 0; ; item++) {
      parents[item] = parent;
      firstSynth[item] = synthsSeen;
      next[item] = 0;
      traits[item] = words[node + PAUSED] | words[node + ENDING] ? inherited | IS_HELD : inherited;
      if (words[node + KIND] === SYNTH) {
        synthItems[synthsSeen] = item;
        synths[synthsSeen++] = node << 2;
        describeSynth(item, node);
      } else {
        describeGroup(item, node);
        if (words[node + HEAD] !== 0) {
          node = words[node + HEAD] >> 2;
          parent = item;
          inherited = bequest(parent);
          continue;
        }
      }

      // Climb to the next sibling, adding each finished subtree to its parent.
      let finished = item;
      for (; finished !== 0; finished = parent, parent = parents[parent]) {
        addTo(parent, finished);
        if (words[node + NEXT] !== 0) break;
        node = words[node + PARENT] >> 2;
      }
      if (finished === 0) return;
      if (finished !== item) inherited = bequest(parent);
      next[finished] = item + 1;
      node = words[node + NEXT] >> 2;
    }
  }

  function describeSynth(item: number, node: number): void {
    const def = words[node + DEF] >> 2;
    const held = traits[item] & IS_HELD ? 1 : 0;
    // Helpers read this cache line, and a needless write would take it from them.
    if (words[node + HELD] !== held) words[node + HELD] = held;
    traits[item] |= words[def + FLAGS] & PASSED_UP;
    synthCount[item] = 1;
    cost[item] = held ? 0 : Math.min(words[def + COST], MAX_COST);
    scopeBytes[item] = words[def + SCOPE_BYTES];
    shape[item] = def + held;
  }

  function describeGroup(item: number, node: number): void {
    if (words[node + KIND] === PARALLEL_GROUP) traits[item] |= isParallel;
    clear(item);
  }

  function clear(item: number): void {
    synthCount[item] = cost[item] = scopeBytes[item] = shape[item] = 0;
  }

  /** The traits that a group gives its children. */
  function bequest(group: number): number {
    return (traits[group] & PASSED_DOWN) | (traits[group] & isParallel ? underParallel : 0);
  }

  function addTo(group: number, child: number): void {
    if (synthCount[child] === 0) return;
    traits[group] |= (traits[child] & PASSED_UP) | (traits[child] & isParallel ? holdsParallel : 0);
    synthCount[group] += synthCount[child];
    cost[group] = addCosts(cost[group], cost[child]);
    scopeBytes[group] = addScopeBytes(scopeBytes[group], child);
    shape[group] = (Math.imul(shape[group], SHAPE_FACTOR) + shape[child]) | 0;
  }

  /** The room for the bus sums of an item and of others that need `bytes`. */
  function addScopeBytes(bytes: number, item: number): number {
    return Math.min(bytes + scopeBytes[item], allBusesBytes);
  }

  return {
    survey,
    clear,
    addTo,
    addScopeBytes,
    synths,
    synthItems,
    firstSynth,
    synthCount,
    next,
    traits,
    cost,
    shape,
  };
}
