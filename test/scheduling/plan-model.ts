// Reads a plan back from the shared memory, and checks it against the tree by brute force.
import assert from 'node:assert/strict';
import {
  BESIDE_PREVIOUS,
  Def,
  DefFlag,
  Globals,
  Job,
  Node,
  NodeKind,
  SCOPE_HEADER_BYTES,
  Scope,
} from '../../src/memory/records.js';
import { jobAddress } from '../../src/pgroup/plan-writer.js';
import { Planner } from '../../src/pgroup/planner.js';
import { graphLimits, layOutScheduling } from '../../src/pgroup/scheduling.js';
import { JobGraph } from '../../src/scheduler/job-graph.js';
import type { Random } from '../support/random.js';
import type { TestTree } from './fixtures.js';
import { voicesOf } from './runners.js';

export type Plan = ReturnType<ReturnType<typeof plannerOf>>;

/** Returns a function that brings the plan up to date, and reads it. */
export function plannerOf({ world, heap, tree }: TestTree) {
  const layout = world.map.extend((take) => layOutScheduling(take, world.config));
  const graph = new JobGraph(heap.i32, layout.executor, graphLimits(world.config));
  const planner = new Planner(world, layout, graph, tree);
  return () => {
    const isNew = planner.update();
    const jobs = Array.from({ length: graph.jobCount }, (_, index) => {
      const job = jobAddress(layout, index);
      const successors: number[] = [];
      const joins: number[] = [];
      for (let edge = graph.firstEdge(index); edge !== 0; edge = graph.nextEdge(edge)) {
        if (graph.target(edge) >= 0) successors.push(graph.target(edge));
      }
      for (let at = heap.get(job, Job.joins); at !== 0; at = heap.get(at, Scope.nextSibling)) joins.push(at);
      const [scope, concurrent] = [heap.get(job, Job.scope), heap.get(job, Job.concurrent)];
      return { voices: voicesOf(world, job), scope, concurrent, joins, successors };
    });
    return Object.defineProperty(jobs, 'isNew', { value: isNew }) as typeof jobs & { isNew: boolean };
  };
}

/** Adds, moves, pauses and frees nodes at random. */
export function shake(test: TestTree, random: Random, defs: number[], steps: number): void {
  const { tree } = test;
  for (let step = 0; step < steps; step++) {
    const nodes = test.nodes();
    const group = random.pick(nodes.filter((node) => tree.isGroup(node)));
    const roll = random.int(100);
    if (roll < 55) for (let n = random.pick([1, 1, 1, 6]); n > 0; n--) test.synth(group, random.pick(defs));
    else if (roll < 80) test.group(group, random.chance(0.5));
    else if (roll < 90) tree.move(random.pick(nodes), random.int(4), random.pick(nodes));
    else if (roll < 95) tree.setRunning(random.pick(nodes.slice(1)) ?? group, random.chance(0.5));
    else tree.free(random.pick(nodes));
  }
}

/** In ordinary groups the plan may reorder the defs that `commute`. Without that, it must keep every order. */
export function checkPlan(test: TestTree, plan: Plan, commute?: (a: number, b: number) => boolean): void {
  const { heap, world } = test;
  const reach = plan.map(() => new Set<number>());
  for (let job = plan.length - 1; job >= 0; job--) {
    for (const next of plan[job].successors) {
      assert(next > job, 'jobs are in topological order');
      for (const later of [next, ...reach[next]]) reach[job].add(later);
    }
  }
  const overlap = (a: number, b: number) => a !== b && !reach[a].has(b) && !reach[b].has(a);
  const isParallel = (node: number) => heap.get(node, Node.kind) === NodeKind.parallelGroup;

  const places = new Map<number, { job: number; round: number }>();
  plan.forEach(({ voices }, job) => {
    let round = 0;
    for (const voice of voices) {
      if (!(voice & BESIDE_PREVIOUS)) round++;
      assert(round > 0 && !places.has(voice & ~BESIDE_PREVIOUS));
      places.set(voice & ~BESIDE_PREVIOUS, { job, round });
    }
  });
  const synths = test.synths().map((node) => {
    const def = heap.get(node, Node.def);
    const place = places.get(node) ?? assert.fail('every synth is planned');
    return {
      node,
      def,
      ...place,
      path: test.path(node),
      flags: heap.get(def, Def.flags),
      bytes: heap.get(def, Def.scopeBytes),
    };
  });
  assert.equal(places.size, synths.length);

  const holdsOrdered = new Set(synths.flatMap(({ flags, path }) => (flags & DefFlag.ordered ? path : [])));
  synths.forEach((a, i) => {
    assert.equal(heap.get(a.node, Node.held), +test.isHeld(a.node));
    if (!commute) assert.equal(plan[a.job].concurrent, +a.path.some(isParallel));
    for (const b of synths.slice(i + 1)) {
      const up = a.path.findIndex((node) => b.path.includes(node));
      const branches = [a.path[up - 1], b.path[b.path.indexOf(a.path[up]) - 1]];
      if (isParallel(a.path[up]) && !branches.every((node) => holdsOrdered.has(node))) continue;
      if (commute?.(a.def, b.def)) continue;
      assert(a.job === b.job ? a.round < b.round : reach[a.job].has(b.job), 'the serial order is kept');
      const [from, to] = [scopeChain(a.job), scopeChain(b.job)];
      const hidden = from.filter((scope) => !to.includes(scope)).at(-1);
      const folder = plan.findIndex(({ joins }) => joins.includes(hidden ?? -1));
      assert(hidden === undefined || folder === b.job || reach[folder].has(b.job), 'earlier writes are seen');
    }
  });

  const racing = synths.some(
    ({ flags, job }) => flags & DefFlag.writesBuffers && plan.some((_, other) => overlap(job, other)),
  );
  const locking = heap.get(world.map.globals, Globals.lockBuffers);
  if (!commute && (plan.isNew || racing)) assert.equal(locking, +racing);

  const scopes = [...new Set(plan.map(({ scope }) => scope))].filter(Boolean).sort((a, b) => a - b);
  assert.deepEqual(
    plan.flatMap(({ joins }) => joins).sort((a, b) => a - b),
    scopes,
    'scopes are joined once',
  );
  if (heap.get(world.map.globals, Globals.lockBuses)) return assert.deepEqual(scopes, []);
  plan.forEach(({ scope, joins }, job) => {
    for (const joined of joins) assert.equal(heap.get(joined, Scope.parent), scope);
    plan.forEach((_, other) => {
      const chain = scopeChain(other);
      assert(!overlap(job, other) || !chain.includes(scope), 'no job writes what another may be using');
      if (joins.some((joined) => chain.includes(joined))) assert(reach[other].has(job), 'a join comes last');
    });
  });
  scopes.forEach((scope, i) => {
    const sums = synths.reduce(
      (sum, { job, bytes }) => sum + (scopeChain(job).includes(scope) ? bytes : 0),
      0,
    );
    const end = scope + Math.min(SCOPE_HEADER_BYTES + sums, world.map.fullScopeBytes);
    const { start, bytes } = world.map.scopes;
    assert(
      scope % 64 === 0 && scope >= start && end <= (scopes[i + 1] ?? start + bytes),
      'scopes are disjoint',
    );
    if (!plan.isNew) return;
    assert(
      heap.u8.subarray(scope + Scope.usedBytes.offset, scope + SCOPE_HEADER_BYTES).every((x) => x === 0),
    );
    // What a block would leave for the next plan to find.
    heap.u8.fill(1, scope + Scope.usedBytes.offset, Math.min(end, scope + 4096));
  });

  /** What a job reads through, ending with 0 for the buses. */
  function scopeChain(job: number): number[] {
    const chain = [plan[job].scope];
    while (chain[chain.length - 1] !== 0) chain.push(heap.get(chain[chain.length - 1], Scope.parent));
    return chain;
  }
}
