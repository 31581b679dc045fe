import t from 'tap';
import { BESIDE_PREVIOUS, DefFlag, Globals } from '../../src/memory/records.js';
import { BlockScheduler, layOutScheduling } from '../../src/pgroup/scheduling.js';
import { Random } from '../support/random.js';
import { TestTree, onThread } from './fixtures.js';
import { checkPlan, plannerOf, shake } from './plan-model.js';
import { Mixer } from './runners.js';

const times = (count: number, make: (index: number) => number) =>
  Array.from({ length: count }, (_, i) => make(i));
const beside = (node: number) => node | BESIDE_PREVIOUS;

await t.test('random trees keep their serial meaning', async (t) => {
  const test = new TestTree({ audioBuses: 16, controlBuses: 16 });
  const plan = plannerOf(test);
  const plain = [0, 300, 2500, 9000].map((cost) => test.def({ cost, scopeBytes: cost & 0x3f0 }));
  const special = [test.def({ flags: DefFlag.ordered }), test.def({ flags: DefFlag.writesBuffers })];
  let forked = 0;
  for (let seed = 0; seed < 250; seed++) {
    const random = new Random(seed);
    test.tree.freeAll(test.tree.root);
    test.tree.setRunning(test.tree.root, true);
    for (let edit = 0; edit < 3; edit++) {
      shake(test, random, seed % 2 ? plain : [...plain, ...plain, ...special], random.int(35));
      const jobs = plan();
      checkPlan(test, jobs);
      if (jobs.some(({ joins }) => joins.length > 0)) forked++;
    }
  }
  t.ok(forked > 200, `${forked} plans had forks`);
});

await t.test('sequential synths are one job, and empty groups none', async (t) => {
  const test = new TestTree();
  const plan = plannerOf(test);
  const { root } = test.tree;
  test.group(test.group(root, true), true);
  t.same(plan(), []);
  const first = test.synth(root);
  test.group(root, true);
  const rest = [test.synth(test.group(root)), test.synth(root)];
  t.same(plan(), [{ voices: [first, ...rest], scope: 0, concurrent: 0, joins: [], successors: [] }]);
});

await t.test('one batch needs no scope, and is laid out by bucket and round', async (t) => {
  const test = new TestTree();
  const [source, effect] = [test.def(), test.def()];
  const parallel = test.group(test.tree.root, true);
  const chain = (...defs: number[]) => {
    const group = test.group(parallel);
    return defs.map((def) => test.synth(group, def));
  };
  const [a, b, c] = [chain(source, effect), chain(effect), chain(source, effect)];
  const d = test.synth(parallel, effect);
  const voices = [a[0], beside(c[0]), beside(b[0]), beside(d), a[1], beside(c[1])];
  t.same(plannerOf(test)(), [{ voices, scope: 0, concurrent: 1, joins: [], successors: [] }]);
});

await t.test('batches are cut by cost, in whole vectors', async (t) => {
  const test = new TestTree();
  const plan = plannerOf(test);
  const sizes = (voices: number, cost: number, running = true) => {
    test.tree.freeAll(test.tree.root);
    const [group, def] = [test.group(test.tree.root, true), test.def({ cost })];
    times(voices, () => test.synth(group, def));
    test.tree.setRunning(group, running);
    test.tree.changed = true;
    return plan().map((job) => job.voices.length);
  };
  t.same(sizes(150, 40), [150], 'too light to share');
  t.same(sizes(300, 40), [152, 148, 0], 'an even number, of at least 4 µs');
  t.same(sizes(768, 200), [...times(16, () => 48), 0], 'by the root of the cost');
  t.same(sizes(960, 1000), [...times(40, () => 24), 0], 'about 25 µs at most');
  t.same(sizes(208, 200), [28, 24, 28, 24, 28, 24, 28, 24, 0], 'as even as whole vectors allow');
  t.same(sizes(640, 200, false), [640], 'paused synths cost nothing');
});

await t.test('a plan too large for the scopes locks the buses', async (t) => {
  const test = new TestTree();
  const plan = plannerOf(test);
  const def = test.def({ cost: 25000, scopeBytes: 2 ** 20 });
  const group = test.group(test.tree.root, true);
  const synths = times(700, () => test.synth(group, def));
  for (const locked of [1, 0]) {
    checkPlan(test, plan());
    t.equal(test.heap.get(test.world.map.globals, Globals.lockBuses), locked);
    synths.splice(20).forEach((node) => test.tree.free(node));
  }
});

await t.test('parallel groups may nest as deep as there are nodes', async (t) => {
  for (const flags of [0, DefFlag.ordered]) {
    const test = new TestTree({ nodes: 20001, audioBuses: 2, controlBuses: 0 });
    const def = test.def({ flags });
    const plain = test.def();
    let group = test.tree.root;
    for (let depth = 0; depth < 10000; depth++) {
      group = test.group(group, true);
      test.synth(group, depth === 9999 ? def : plain);
    }
    const jobs = plannerOf(test)();
    t.same([jobs.length, jobs.flatMap(({ voices }) => voices).length], [19999, 10000]);
  }
});

await t.test('a changing tree sums to the same bits on any number of threads', async (t) => {
  const play = async (threads: number) => {
    const test = new TestTree({ threads });
    const { world, heap, tree } = test;
    const layout = world.map.extend((take) => layOutScheduling(take, world.config));
    const mixer = new Mixer(world);
    const scheduler = new BlockScheduler(world, layout, tree, mixer);
    const helpers = Array.from({ length: threads - 1 }, (_, i) =>
      onThread('serveMix', world.config, heap.memory, layout, i + 1),
    );
    const random = new Random(3);
    const defs = [500, 3000, 20000].map((cost) => test.def({ cost, scopeBytes: 48 }));
    const sums: number[] = [];
    let worstError = 0;
    for (let block = 0; block < 4000; block++) {
      if (block % 200 === 0) tree.freeAll(tree.root);
      shake(test, random, defs, block % 3);
      heap.u8.fill(0, world.map.scopes.start, world.map.scopes.start + 2 ** 16);
      tree.changed = true;
      heap.f32[mixer.sum(0)] = 0;
      scheduler.plan();
      scheduler.runJobs();
      sums.push(heap.f32[mixer.sum(0)]);
      const exact = test.synths().reduce((sum, node) => sum + (test.isHeld(node) ? 0 : 1 / test.id(node)), 0);
      worstError = Math.max(worstError, Math.abs(sums[block] - exact) / (exact || 1));
    }
    scheduler.stop();
    await Promise.all(helpers);
    t.ok(worstError < 1e-5, `${threads} threads hear every voice once`);
    return sums;
  };
  const alone = await play(1);
  t.same(await play(2), alone);
  t.same(await play(5), alone);
});
