// On random object graphs: nothing reachable is freed, and all the rest comes back.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import t from 'tap';
import { Collector } from '../../src/memory/collected/collector.js';
import { CollectedHeap, SEGMENTS_OFFSET, Segment } from '../../src/memory/collected/records.js';
import { Random } from '../support/random.js';
import { Graph, Model, graphDef } from './graph.js';
import { type CollectingRig, collectingRig, startThread } from './rig.js';

const BYTES = 2 ** 16;
/** Long enough for a heap to be due again, and for its garbage to be freed. */
const SETTLING_BLOCKS = 100;

function setUp(config = {}) {
  const rig = collectingRig([Graph], config);
  const [snapshot, barrier, small] = [
    graphDef(false, BYTES),
    graphDef(true, BYTES),
    graphDef(true, 4096),
  ].map(rig.load);
  return { rig, defs: [snapshot, snapshot, barrier, barrier, small], free: rig.thread.pool.freeBytes() };
}

/** Fills the part of the pool that heaps will get with pointers into itself, since a heap does not zero it all. */
function soilPool({ thread: { pool }, world }: CollectingRig, random: Random): void {
  const bytes = 2 ** 23;
  const start = pool.alloc(bytes);
  // Near enough to fall in the heap whose shadow block this may become.
  for (let at = start; at < start + bytes; at += 4) world.heap.i32[at >> 2] = at - random.int(4 * BYTES);
  pool.free(start);
}

/** `turn` gives the collector its chance after a block. If it is `pressed`, the collector must finish. */
async function check(
  t,
  { rig, defs, free }: ReturnType<typeof setUp>,
  seed: number,
  turn: (pressed: boolean) => unknown,
) {
  const random = new Random(seed);
  soilPool(rig, random);
  const group = rig.group(true);
  const models = defs.map((def) => new Model(rig, def, random, group));
  const settle = async () => {
    for (let block = 0; block < SETTLING_BLOCKS; block++) {
      rig.block();
      for (const model of models) model.rest();
      await turn(true);
    }
  };
  const damages = new Set<string | undefined>();
  for (let round = 0; round < 3; round++) {
    for (let block = 0; block < 120; block++) {
      for (const model of models) model.mutate(60);
      rig.block();
      await turn(block % 4 === 0);
      for (const model of models) damages.add(model.damage());
    }
    for (const model of models) model.rest();
    await settle();
    const reachable = models.map((model) => model.reachableBytes);
    t.same(
      models.map((model) => model.heldBytes),
      reachable,
      `just what is reachable is held: ${reachable}`,
    );
  }
  t.same([...damages], [undefined], 'reachable objects keep every word');
  t.ok(
    models.every((model) => model.allocatedBytes > 3 * BYTES),
    'while memory is used again and again',
  );
  t.ok(rig.world.heap.get(models[4].heap, CollectedHeap.segments) > 2, 'and the small heap has grown');

  for (const model of models) model.dropAll();
  await settle();
  t.same(
    models.map((model) => model.heldBytes),
    [0, 0, 0, 0, 0],
    'without roots nothing is held',
  );
  for (const model of models.splice(0)) model.free();
  await settle();
  t.equal(rig.thread.pool.freeBytes(), free, 'the pool gets everything back');
}

/** Runs `work` while the live memory of a heap holds nonsense, and tells whether that was left alone. */
function withHeapHidden({ world: { heap: memory } }: CollectingRig, heap: number, work: () => void): boolean {
  const parts = Array.from({ length: memory.get(heap, CollectedHeap.segments) }, (_, i) => {
    const segment = heap + SEGMENTS_OFFSET + i * Segment.bytes;
    const start = memory.get(segment, Segment.start);
    const live = memory.i32.subarray(start >> 2, (start + memory.get(segment, Segment.used)) >> 2);
    return { live, start, saved: live.slice() };
  });
  for (const { live, start } of parts) live.fill(start);
  work();
  const untouched = parts.every(({ live, start }) => live.every((word) => word === start));
  for (const { live, saved } of parts) live.set(saved);
  return untouched;
}

const live = setUp();

await t.test('with a collector that lags, while the graph changes', async (t) => {
  const collector = new Collector(live.rig.world);
  let untouched = true;
  const turn = (pressed: boolean) => {
    const heap = live.rig.job();
    if (heap !== 0 && pressed)
      untouched = withHeapHidden(live.rig, heap, () => collector.work()) && untouched;
  };
  for (const seed of [1, 2]) await check(t, live, seed, turn);
  t.ok(untouched, 'the collector needs nothing of the live heap, and leaves it alone');
});

await t.test('with the collector on its own thread', async (t) => {
  const entry = new URL('../../src/server/background/collector-thread.js', import.meta.url);
  const thread = startThread(entry, live.rig.world);
  t.teardown(() => thread.terminate());
  await once(thread, 'message');
  await check(t, live, 3, async (pressed) => {
    while (pressed && live.rig.job() !== 0) await sleep(1);
  });
});

await t.test('offline', (t) => check(t, setUp({ offline: true }), 4, () => {}));
