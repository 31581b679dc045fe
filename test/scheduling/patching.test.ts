// Plans that are patched as synths start and end, checked against the serial order after every block.
import assert from 'node:assert/strict';
import t from 'tap';
import { ANY, ClaimAccess, Space } from '../../src/memory/footprint.js';
import { DefFlag, Node } from '../../src/memory/records.js';
import { AddAction } from '../../src/pgroup/tree.js';
import { Random } from '../support/random.js';
import { TestTree } from './fixtures.js';
import { type Plan, checkPlan, plannerOf, shake } from './plan-model.js';

const { read, add, write } = ClaimAccess;
const claim = (access: number, offset: number, space: number = Space.audioBuses) => ({
  space,
  access,
  offset,
});
type Claims = ReturnType<typeof claim>[];

const conflict = (a: Claims[0], b: Claims[0]) =>
  a.space === b.space &&
  (a.offset === b.offset || a.offset === ANY || b.offset === ANY) &&
  (a.access !== b.access || a.access === write);

/** Starts synths beside others, often of the same def, and ends some. */
function playNotes(test: TestTree, random: Random, defs: number[]): void {
  const { tree, heap } = test;
  for (let count = random.int(4); count > 0; count--) {
    const node = random.pick(test.synths());
    const roll = random.int(100);
    if (node === undefined) return;
    if (roll < 30) tree.end(node);
    else if (roll < 45) tree.free(node);
    else if (roll < 47) tree.end(heap.get(node, Node.parent));
    else {
      const def = random.chance(0.75) ? heap.get(node, Node.def) : random.pick(defs);
      test.addSynth(-1, random.pick([AddAction.before, AddAction.after, AddAction.replace]), node, def);
    }
  }
}

/** A scope that owns a bus writes to it directly, so no other strand of its fork may touch it. */
function checkOwners({ world, heap }: TestTree, jobs: Plan, claimsOf: Map<number, Claims>): number {
  const owners = [...heap.i32.subarray(world.map.busOwners >> 2).subarray(0, 4)];
  owners.forEach((owner, bus) => {
    const strands = jobs.find(({ joins }) => joins.includes(owner))?.joins ?? [];
    assert(owner === 0 || strands.length > 0);
    const touched = jobs
      .filter(({ scope }) => scope !== owner && strands.includes(scope))
      .flatMap(({ voices }) => voices.flatMap((it) => claimsOf.get(heap.get(it & ~1, Node.def)) ?? []));
    assert(!touched.some((it) => conflict(it, claim(write, bus))));
  });
  return owners.filter(Boolean).length;
}

for (const autoParallel of [false, true]) {
  await t.test(`random edits keep the serial meaning, autoParallel ${autoParallel}`, async (t) => {
    const test = new TestTree({ audioBuses: 64, controlBuses: 16, autoParallel });
    const plan = plannerOf(test);
    const claimsOf = new Map<number, Claims>();
    const def = (cost: number, claims: Claims, flags = 0) => {
      const made = test.def({ cost, claims, flags, scopeBytes: cost & 0x1f0 });
      claimsOf.set(made, claims);
      return made;
    };
    const sources = [0, 1, 2, 3].flatMap((bus) => [
      def(300, [claim(add, bus)]),
      def(2500, [claim(add, bus)]),
      def(700, [claim(add, bus), claim(read, bus, Space.buffers)]),
    ]);
    const others = [
      ...[1, 2, 3].flatMap((bus) => [
        def(900, [claim(read, bus), claim(add, bus - 1)]),
        def(400, [claim(write, bus)]),
      ]),
      def(100, [claim(read, 1), claim(add, 1)]),
      def(100, [claim(add, ANY)]),
      def(100, [claim(read, ANY)]),
      def(200, [claim(write, 1, Space.buffers)], DefFlag.writesBuffers),
    ];
    const commute = (a: number, b: number) =>
      !claimsOf.get(a)?.some((x) => claimsOf.get(b)?.some((y) => conflict(x, y)));
    let [patched, forked, owned] = [0, 0, 0];
    for (let seed = 0; seed < Number(process.argv[2] ?? 30); seed++) {
      const random = new Random(seed);
      const defs = [...sources, ...others.filter(() => random.chance(0.6))];
      test.tree.freeAll(test.tree.root);
      test.tree.setRunning(test.tree.root, true);
      if (seed % 2) shake(test, random, defs, 25);
      else for (let count = 0; count < 30; count++) test.synth(test.tree.root, random.pick(defs));
      for (let block = 0; block < 25; block++) {
        playNotes(test, random, defs);
        const jobs = plan();
        checkPlan(test, jobs, autoParallel ? commute : undefined);
        owned += checkOwners(test, jobs, claimsOf);
        if (!jobs.isNew) patched++;
        if (!jobs.isNew && jobs.some(({ joins }) => joins.length > 0)) forked++;
      }
    }
    t.ok(patched > 250 && forked > 50, `${patched} plans were patched, and ${forked} of those had forks`);
    t.equal(owned > 100, autoParallel, 'and some scopes owned buses');
  });
}

for (const parallel of [true, false]) {
  await t.test(`a stream of notes is not planned again, parallel ${parallel}`, async (t) => {
    const test = new TestTree({ autoParallel: true });
    const plan = plannerOf(test);
    const [group, def] = [
      test.group(test.tree.root, parallel),
      test.def({ cost: 300, claims: [claim(add, 0)] }),
    ];
    const notes = Array.from({ length: 201 }, () => test.synth(group, def));
    let expected = plan().map(({ voices }) => voices);
    t.ok(expected.length > 4);
    const wrong = notes.filter((ending) => {
      const starting = test.addSynth(-1, AddAction.head, group, def);
      test.tree.end(ending);
      expected = expected.map((voices) =>
        voices.map((it) => ((it & ~1) === ending ? it - ending + starting : it)),
      );
      const jobs = plan();
      return jobs.isNew || `${jobs.map(({ voices }) => voices)}` !== `${expected}`;
    });
    t.ok(wrong.length === 0, 'each note takes the place of the one that ends, and no other moves');

    for (const node of test.synths().slice(8)) test.tree.free(node);
    t.equal(Array.from({ length: 4 }, plan)[3].length, 1, 'the last few are soon one job');
  });
}

await t.test('nodes end and pause in the order of the tree', async (t) => {
  const test = new TestTree();
  const { tree } = test;
  const random = new Random(1);
  const defs = [test.def()];
  const wrong = Array.from({ length: 60 }, (_, round) => {
    tree.freeAll(tree.root);
    shake(test, random, defs, 60);
    // So many at one place use up the ranks between two siblings.
    const last = test.synth(tree.root);
    for (let count = 0; count < 70; count++) test.addSynth(5000 + count, AddAction.before, last);
    for (const node of test.nodes()) tree.setRunning(node, true);
    const chosen = test.synths().filter(() => random.chance(round % 2 ? 0.1 : 0.7));
    const ids = chosen.map((node) => test.id(node));
    const shuffled = () => chosen.map((node) => [random.int(1000), node]).sort(([a], [b]) => a - b);
    test.log = [];
    for (const [, node] of shuffled()) tree.pauseSelf(node);
    tree.announcePauses();
    for (const [, node] of shuffled()) tree.end(node);
    tree.reap();
    return `${test.log.map((line) => line.split(' ')[1])}` !== `${[...ids, ...ids]}`;
  });
  t.notOk(wrong.includes(true));
});
