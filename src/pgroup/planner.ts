import { Globals } from '../memory/records.js';
import type { World } from '../memory/world.js';
import type { JobGraph } from '../scheduler/job-graph.js';
import { type Batches, createBatches } from './batches.js';
import { type BusOwners, createBusOwners } from './bus-owners.js';
import { type Outline, Trait, createOutline } from './outline.js';
import { type Patcher, createPatcher } from './patcher.js';
import { type PlanLayout, PlanWriter, Role } from './plan-writer.js';
import { Stack } from './stack.js';
import { type Stretches, createStretches } from './stretches.js';
import type { Tree } from './tree.js';

/** What remains to be done, kept on a stack in place of recursion. Each task comes with an item. */
const Task = {
  /** Plan the item and its later siblings, one after another. */
  siblings: 0,
  /** The same, but only those that hold an ordered def. */
  orderedSiblings: 1,
  /** Give a strand to each of those that holds a parallel group and no ordered def. */
  nestedSiblings: 2,
  endStrand: 3,
  join: 4,
} as const;

/** A parallel group leaves at most four tasks of two words on the stack while a child is planned. */
const TASK_WORDS_PER_NODE = 8;

const NOT_CHAIN = Trait.ordered | Trait.isParallel | Trait.holdsParallel;

/** Turns the tree into jobs. The plan never depends on the number of threads. Audio thread only, between blocks. */
export class Planner {
  readonly #world: World;
  readonly #tree: Tree;
  readonly #graph: JobGraph;
  readonly #patcher: Patcher;
  readonly #outline: Outline;
  readonly #batches: Batches;
  readonly #stretches: Stretches;
  readonly #writer: PlanWriter;
  readonly #owners: BusOwners;
  readonly #tasks: Stack;
  #lockBuffers = 0;
  #reorders = false;
  /** Whether an ordered def has ever played. From then on, the order of draws from shared generators can be heard. */
  #seeded = false;

  constructor(world: World, layout: PlanLayout, graph: JobGraph, tree: Tree) {
    this.#world = world;
    this.#tree = tree;
    this.#graph = graph;
    this.#outline = createOutline(world);
    this.#writer = new PlanWriter(world, layout, graph);
    this.#batches = createBatches(this.#outline, this.#writer, world.config.nodes);
    this.#owners = createBusOwners(world);
    this.#stretches = createStretches(world, this.#outline, this.#batches, this.#writer, this.#owners);
    this.#tasks = new Stack(TASK_WORDS_PER_NODE * world.config.nodes);
    tree.watcher = this.#patcher = createPatcher(world, layout, tree, this.#stretches.conflicts);
  }

  /** Reaps the nodes that are ending, and brings the plan up to date. Returns whether that took a new one. */
  update(): boolean {
    const { heap, map } = this.#world;
    const tree = this.#tree;
    if (heap.get(map.globals, Globals.rerouted) !== 0) tree.changed = true;
    // In this order a new note takes the very place of one that ends.
    this.#patcher.admit();
    tree.reap();
    if (!tree.changed) return false;
    this.#plan();
    this.#patcher.adopt(this.#writer, this.#graph.jobCount);
    this.#owners.publish(this.#patcher.scopeOf);
    heap.set(map.globals, Globals.rerouted, 0);
    tree.changed = false;
    return true;
  }

  #plan(): void {
    const { heap, map, config } = this.#world;
    this.#outline.survey(this.#tree.root);
    if (this.#outline.traits[0] & Trait.ordered) this.#seeded = true;
    this.#write(true, config.autoParallel);
    if (this.#writer.outOfScopes && config.autoParallel) this.#write(true, false);
    const lockBuses = this.#writer.outOfScopes;
    if (lockBuses) this.#write(false, false);
    heap.set(map.globals, Globals.lockBuses, lockBuses ? 1 : 0);
    heap.set(map.globals, Globals.lockBuffers, this.#lockBuffers);
  }

  #write(useScopes: boolean, reorders: boolean): void {
    this.#reorders = reorders;
    this.#lockBuffers = 0;
    this.#writer.begin(useScopes);
    this.#owners.clear();
    this.#stretches.conflicts.beginPlan(this.#seeded);
    this.#planItem(0);
    while (this.#tasks.size > 0) {
      const task = this.#tasks.pop();
      const item = this.#tasks.pop();
      if (task === Task.endStrand) this.#writer.endStrand();
      else if (task === Task.join) this.#writer.join();
      else this.#planSibling(task, item);
    }
    this.#stretches.flush(reorders, this.#seeded);
    this.#writer.end();
  }

  #defer(task: number, item = 0): void {
    this.#tasks.push(item);
    this.#tasks.push(task);
  }

  #planSibling(task: number, item: number): void {
    const outline = this.#outline;
    if (outline.next[item] !== 0) this.#defer(task, outline.next[item]);
    if (task !== Task.siblings && this.#taskFor(item) !== task) return;
    if (task === Task.nestedSiblings) this.#beginStrand(outline.addScopeBytes(0, item));
    this.#planItem(item);
  }

  /** Which task takes a child of a parallel group. `siblings` stands for none: it is a chain, or empty. */
  #taskFor(child: number): number {
    const traits = this.#outline.traits[child];
    if (traits & Trait.ordered) return Task.orderedSiblings;
    return traits & (Trait.isParallel | Trait.holdsParallel) && this.#outline.synthCount[child] > 0
      ? Task.nestedSiblings
      : Task.siblings;
  }

  #planItem(item: number): void {
    const { traits, synths, firstSynth, synthCount } = this.#outline;
    if (synthCount[item] === 0) return;
    if (traits[item] & Trait.isParallel) return this.#planParallel(item);
    if (traits[item] & Trait.holdsParallel) return this.#defer(Task.siblings, item + 1);
    if (!(traits[item] & Trait.underParallel)) return this.#stretches.extend(item);
    this.#writer.prepareJob(1);
    for (let at = 0; at < synthCount[item]; at++)
      this.#writer.addVoice(synths[firstSynth[item] + at], Role.fixed);
  }

  /** The strands of a parallel group are its batches, then its ordered children as one, then its nested ones. */
  #planParallel(group: number): void {
    const outline = this.#outline;
    const batches = this.#batches;
    this.#stretches.flush(this.#reorders, this.#seeded);
    const batchCount = batches.gather(group + 1, outline.next, NOT_CHAIN, Role.fixed);
    let firstOrdered = 0;
    let orderedBytes = 0;
    let firstNested = 0;
    let nestedCount = 0;
    const onlyChains = (outline.traits[group] & (Trait.ordered | Trait.holdsParallel)) === 0;
    for (let child = group + 1; child !== 0 && !onlyChains; child = outline.next[child]) {
      const task = this.#taskFor(child);
      if (task === Task.orderedSiblings) {
        firstOrdered ||= child;
        orderedBytes = outline.addScopeBytes(orderedBytes, child);
      } else if (task === Task.nestedSiblings) {
        firstNested ||= child;
        nestedCount++;
      }
    }

    if (batchCount + nestedCount + (firstOrdered === 0 ? 0 : 1) === 1) {
      if (batchCount === 1) batches.write(0, 1);
      else this.#defer(Task.siblings, group + 1);
      return;
    }

    if (outline.traits[group] & Trait.writesBuffers) this.#lockBuffers = 1;
    this.#writer.fork();
    batches.writeStrands(batchCount, 1);
    this.#defer(Task.join);
    if (firstNested !== 0) this.#defer(Task.nestedSiblings, firstNested);
    if (firstOrdered !== 0) {
      this.#beginStrand(orderedBytes);
      this.#defer(Task.orderedSiblings, firstOrdered);
    }
  }

  /** The strand ends when the tasks deferred after this call are done. */
  #beginStrand(scopeBytes: number): void {
    this.#writer.beginStrand(scopeBytes);
    this.#defer(Task.endStrand);
  }
}
