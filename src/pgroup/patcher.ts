import { BESIDE_PREVIOUS, Def, DefFlag, Job, Node, NodeKind } from '../memory/records.js';
import type { World } from '../memory/world.js';
import type { Conflicts } from './conflicts.js';
import { indexOfNode } from './links.js';
import { NodeSet } from './node-set.js';
import { NO_PEERS, createPeers } from './peers.js';
import { type PlanLayout, type PlanWriter, Role, jobAddress } from './plan-writer.js';
import type { Tree } from './tree.js';
import { createVoiceLists } from './voice-lists.js';
import { wordsOf } from './words-of.js';

/** The role of a synth that is not in the plan. */
const UNPLANNED = -1;

export type Patcher = ReturnType<typeof createPatcher>;

/**
 * Keeps a plan true while synths start and end, in a time that does not grow with the tree. Where it cannot, it
 * sets `Tree.changed`, and does nothing more until the next plan.
 *
 * An end never breaks a plan. A new synth needs a sibling next to it that must follow and precede just what it
 * must, and goes where that one could. Peers come and go at the end of their list, so their vectors stay full.
 * Audio thread only, between blocks. A closure for speed, like the outline.
 */
export function createPatcher(world: World, layout: PlanLayout, tree: Tree, conflicts: Conflicts) {
  const { heap, map, config } = world;
  const words = heap.i32;
  const [KIND, PARENT, PREVIOUS, NEXT] = wordsOf(Node.kind, Node.parent, Node.previous, Node.next);
  const [DEF, HELD, FLAGS] = wordsOf(Node.def, Node.held, Def.flags);
  const lists = createVoiceLists(world, layout, config.nodes * 2);
  const peers = createPeers(world);
  const arrivals = new NodeSet(world);
  /** For each synth's node: its `Role` or `UNPLANNED`, and its set of peers. */
  const [roles, sets] = [new Int32Array(config.nodes), new Int32Array(config.nodes)];

  const field = (node: number, word: number) => words[(node >> 2) + word];
  const flagsOf = (node: number) => field(field(node, DEF), FLAGS);

  function enter(node: number, role: number, set: number): void {
    roles[indexOfNode(map, node)] = role;
    sets[indexOfNode(map, node)] = set;
    if (set !== NO_PEERS) peers.push(set, node);
  }

  function setFor(node: number, role: number): number {
    return role < Role.pool ? NO_PEERS : peers.find(role, field(node, DEF));
  }

  /** Takes over the plan that has just been written. */
  function adopt(writer: PlanWriter, jobCount: number): void {
    peers.clear();
    lists.beginPlan(tree.synthCount);
    for (let job = 0; job < jobCount; job++) {
      lists.adoptJob(job);
      const first = heap.get(jobAddress(layout, job), Job.voices) >> 2;
      const end = first + heap.get(jobAddress(layout, job), Job.voiceCount);
      for (let slot = first; slot < end; slot++) {
        const node = words[slot] & ~BESIDE_PREVIOUS;
        const role = field(node, HELD) === 0 ? writer.roleAt(slot) : Role.fixed;
        enter(node, role, setFor(node, role));
      }
    }
  }

  /** Whether a new synth may go where its sibling could. */
  function matches(node: number, sibling: number): boolean {
    if (sibling === 0 || field(sibling, KIND) !== NodeKind.synth) return false;
    const role = roles[indexOfNode(map, sibling)];
    if (role === UNPLANNED || flagsOf(node) & (DefFlag.ordered | (DefFlag.writesBuffers & ~flagsOf(sibling))))
      return false;
    if (field(field(node, PARENT), KIND) === NodeKind.parallelGroup) return role >= Role.pool;
    return (role & Role.takesTwins) !== 0 && conflicts.areTwins(node, sibling);
  }

  function place(node: number): boolean {
    let sibling = field(node, NEXT);
    if (!matches(node, sibling)) {
      sibling = field(node, PREVIOUS);
      if (!matches(node, sibling)) return false;
    }
    const role = roles[indexOfNode(map, sibling)];
    const set = setFor(node, role);
    if (role >= Role.pool && set === NO_PEERS) return false;
    const after = peers.lasts[set] || peers.lasts[sets[indexOfNode(map, sibling)]] || sibling;
    if (!lists.insert(node, after)) return false;
    enter(node, role, set);
    return true;
  }

  function added(node: number): void {
    roles[indexOfNode(map, node)] = UNPLANNED;
    arrivals.add(node);
  }

  function removed(node: number): void {
    if (lists.areWorn()) tree.changed = true;
    if (tree.changed || roles[indexOfNode(map, node)] === UNPLANNED) return;
    const set = sets[indexOfNode(map, node)];
    const last = set === NO_PEERS ? node : peers.remove(set, node);
    lists.remove(last);
    if (last !== node) lists.replace(node, last);
  }

  /** Places the synths that have started since the last block, now that their controls are set. */
  function admit(): void {
    lists.countBlock();
    for (let at = 0, count = arrivals.take(); at < count && !tree.changed; at++) {
      const node = arrivals.nodes[at];
      if (field(node, KIND) === NodeKind.synth && (lists.areWorn() || !place(node))) tree.changed = true;
    }
    if (lists.areWorn()) tree.changed = true;
  }

  const scopeOf = (node: number) => heap.get(jobAddress(layout, lists.jobOf(node)), Job.scope);

  return { scopeOf, adopt, added, removed, admit };
}
