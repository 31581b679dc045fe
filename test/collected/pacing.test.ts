// When the audio thread takes snapshots, and what it spends on them.
import { getHeapSpaceStatistics } from 'node:v8';
import t from 'tap';
import { i32, repeat, ugen } from '../../src/dsp/ugens/kit.js';
import { type HeapOptions, collectedHeap } from '../../src/dsp/vocabulary/collected-heap.js';
import { Collector } from '../../src/memory/collected/collector.js';
import { FREES } from '../../src/memory/collected/mutator.js';
import { CollectedHeap, Registry, Shared } from '../../src/memory/collected/records.js';
import { controls, kr, synthDef } from '../support/synthdef.js';
import { collectingRig } from './rig.js';

const MB = 2 ** 20;
const BLOCKS_PER_SECOND = 750;
const Cell = { next: 'pointer' } as const;

/** Drops so many cells in each block. */
const litter = (name: string, options: HeapOptions) =>
  ugen(name, { rates: 'kr', inputs: ['count'] }, (u, { count }) => {
    const heap = collectedHeap(u, options);
    repeat(u.starting ? 0 : i32(count), () => heap.allocate(Cell, () => {}));
  });

const BAD_OPTIONS: [object, RegExp][] = [
  [{}, /recordBytes must be a number above 0/],
  [{ recordBytes: MB, sampleBytes: 2 ** 27 }, /sampleBytes must be .* at most 67108864/],
  [{ recordBytes: MB, collector: 'moving' }, /collector must be 'snapshot' or 'barrier'/],
];
const ugens = [
  litter('Copied', { recordBytes: MB }),
  litter('Shadowed', { recordBytes: MB, collector: 'barrier' }),
  ...BAD_OPTIONS.map(([options], i) => litter(`Bad${i}`, options as HeapOptions)),
];

// Time passes only by copying, at a byte per nanosecond.
const clock = { seconds: new Float64Array(1), read() {} };
const rig = collectingRig(ugens, {}, clock);
const memory = rig.world.heap;
const collector = new Collector(rig.world);
const defOf = (name: string) => rig.load(synthDef(name, () => void kr(name, controls({ count: 0 }).count)));
const [copied, shadowed] = ['Copied', 'Shadowed'].map(defOf);
const free = rig.thread.pool.freeBytes();
const poolUsed = () => free - rig.thread.pool.freeBytes();

/** The bytes copied after each block. */
function play(blocks: number, { collects = true, during = () => {} } = {}): number[] {
  return Array.from({ length: blocks }, () => {
    let sum = 0;
    rig.listener.copied = (bytes) => {
      sum += bytes;
      clock.seconds[0] += 1e-9 * bytes;
    };
    rig.block(during);
    if (collects) collector.work();
    return sum;
  });
}

const snapshotsIn = (copies: number[]) => copies.filter(Boolean).length;

function start(t, def: typeof copied, count: number, synths = 1): number[] {
  const group = rig.group(true);
  const nodes = Array.from({ length: synths }, () => def.play(group, { count }));
  t.teardown(() => {
    rig.tree.free(group);
    collector.work();
    play(2);
  });
  play(1);
  return nodes;
}

t.beforeEach((t) => void t.equal(poolUsed(), 0, 'the pool is whole'));

t.test('snapshots are synchronised', async (t) => {
  start(t, copied, 100, 3);
  const copies = play(200);
  t.ok(snapshotsIn(copies) > 50);
  t.notOk(
    copies.some((bytes, i) => bytes > 0 && copies[i - 1] > 0),
    'never in two blocks running',
  );
  t.equal(snapshotsIn(play(20, { collects: false })), 1, 'one at a time in the whole server');
  collector.work();
  const during = () => void (clock.seconds[0] += 1 / BLOCKS_PER_SECOND);
  t.equal(snapshotsIn(play(20, { during })), 0, 'none after a block that ran long');
  t.equal(snapshotsIn(play(1)), 1);
});

t.test('the worst case is rehearsed once a second, even without garbage', async (t) => {
  start(t, copied, 0);
  const shared = memory.get(rig.heaps()[0], CollectedHeap.shared);
  t.ok(memory.get(shared, Shared.worstNanoseconds) > 0, 'a full copy has been timed');
  const megabytesCopied = (nanoseconds: number) => {
    memory.set(shared, Shared.worstNanoseconds, nanoseconds);
    const copies = play(2 * BLOCKS_PER_SECOND).filter(Boolean);
    return copies.map((bytes) => Math.round((100 * bytes) / MB) / 100);
  };
  t.same(megabytesCopied(1), [1, 1], 'the whole heap is copied');
  t.same(megabytesCopied(1.5 * MB), [1.5, 1.5], 'and at least that time is spent');
});

t.test('with the barrier only the roots are copied', async (t) => {
  start(t, shadowed, 100, 2);
  const copies = play(BLOCKS_PER_SECOND + 10);
  t.ok(snapshotsIn(copies) > 50);
  t.ok(Math.max(...copies) <= 16);
});

for (const [name, def, blocks] of [
  ['snapshot', copied, 1],
  ['barrier', shadowed, 3],
] as const) {
  t.test(`n ${name} heaps take ${blocks}n + 1 times the size, beside stacks and tables`, async (t) => {
    start(t, def, 0, 4);
    t.equal(Math.round((poolUsed() / MB - (4 * 5) / 8) * 10) / 10, 4 * blocks + 1);
  });

  t.test(`a synth with a ${name} heap is freed during its collection`, async (t) => {
    const [node] = start(t, def, 1000);
    play(4);
    play(10, { collects: false });
    const [heap] = rig.heaps();
    t.equal(rig.job(), heap);
    rig.tree.free(node);
    play(3, { collects: false });
    t.ok(poolUsed() > 2 * MB, 'its memory stays until the collector is done');
    collector.work();
    play(1);
    t.same([poolUsed(), rig.heaps()], [0, []]);
  });
}

t.test('freeing is spread over blocks', async (t) => {
  const [node] = start(t, shadowed, 5000);
  shadowed.set(node, { count: 0 });
  const left = Array.from({ length: 60 }, () => (play(1), memory.get(rig.heaps()[0], CollectedHeap.garbage)));
  t.same([Math.max(...left), left.at(-1)], [5000, 0]);
  t.equal(Math.max(...left.slice(1).map((count, i) => left[i] - count)), FREES.perBlock);
});

t.test('a heap whose collector died is left alone, and the others go on', async (t) => {
  start(t, shadowed, 100, 2);
  play(20);
  play(20, { collects: false });
  const lost = rig.job();
  memory.set(rig.world.map.collected, Registry.begun, 1);
  collector.work();
  const jobs = new Set<number>();
  for (let block = 0; block < 40; block++) {
    play(1, { collects: false });
    jobs.add(rig.job());
    collector.work();
  }
  t.same(
    [...jobs].filter(Boolean),
    rig.heaps().filter((heap) => heap !== lost),
  );
});

t.test('the audio thread allocates nothing in JavaScript', async (t) => {
  start(t, copied, 10, 2);
  start(t, shadowed, 10);
  rig.listener.copied = undefined;
  const youngBytes = () =>
    getHeapSpaceStatistics().find((it) => it.space_name === 'new_space')?.space_used_size ?? NaN;
  const round = () => {
    const [first, second] = [youngBytes(), youngBytes()];
    for (let block = 0; block < 2 * BLOCKS_PER_SECOND; block++) {
      rig.block();
      collector.work();
    }
    return Math.abs(youngBytes() - second - (second - first));
  };
  // Code that V8 has not optimised yet boxes its doubles.
  let least = Infinity;
  for (let rounds = 0; rounds < 100 && least >= BLOCKS_PER_SECOND; rounds++) least = Math.min(least, round());
  t.ok(least < BLOCKS_PER_SECOND, `two seconds allocate ${least} bytes`);
});

t.test('wrong options are named', async (t) => {
  for (const [i, [, message]] of BAD_OPTIONS.entries()) t.throws(() => defOf(`Bad${i}`), message);
});
