import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import t from 'tap';
import { compileRuntime } from '../../src/dsp/compiler/compile.js';
import { DspThread } from '../../src/dsp/dsp-thread.js';
import { internData, internText, readText } from '../../src/memory/statics.js';
import { World } from '../../src/memory/world.js';
import { testWorld } from '../support/world.js';
import { GUARDED_WORDS, churn } from './workers.js';

function onThreads(count: number, name: string, { config, heap }: World, turns: number) {
  const start = async (_, seed) => {
    const workerData = { name, config, memory: heap.memory, seed, turns };
    const [result] = await once(
      new Worker(new URL('./workers.js', import.meta.url), { workerData, execArgv: [] }),
      'message',
    );
    return result;
  };
  return Promise.all(Array.from({ length: count }, start));
}

await t.test('the pool', async (t) => {
  const world = testWorld({ poolBytes: 2 ** 20 });
  const { pool } = new DspThread(world, 0, compileRuntime(world));
  const [free, largest] = [pool.freeBytes(), pool.largestFree()];
  t.ok(largest > 2 ** 20 - 4096, 'starts as one block');
  t.same([largest + 1, 2 ** 31 - 1, -1].map(pool.alloc), [0, 0, 0], 'refuses what does not fit');
  const all = pool.alloc(largest);
  t.same([all > 0, pool.freeBytes(), pool.alloc(1)], [true, 0, 0], 'can be used to its last byte');
  pool.free(all);
  t.equal(churn(world, 1, 30_000), 0, 'keeps blocks apart');
  t.same(await onThreads(4, 'churn', world, 40_000), [0, 0, 0, 0], 'also among threads');
  t.same([pool.freeBytes(), pool.largestFree()], [free, largest], 'and is one block again afterwards');
});

await t.test('the reader-writer lock, with more threads than cores', async (t) => {
  const world = testWorld();
  const [threads, turns] = [6, 400_000];
  t.same(
    await onThreads(threads, 'contend', world, turns),
    Array(threads).fill(0),
    'no reader sees half a write',
  );
  const words = world.heap.i32.subarray(world.map.controlValues / 4).slice(0, GUARDED_WORDS);
  t.same([...new Set(words)], [(threads * turns) / 4], 'no write is lost');
  t.equal(world.heap.i32[world.map.buses / 4], 0, 'it ends up free');
});

await t.test('constant data is shared by all who compile', async (t) => {
  const first = testWorld();
  const second = new World(first.config, first.heap.memory);
  const texts = ['', 'gain: 100 %', 'Größe'];
  const addresses = texts.map((text) => internText(first, text));
  const table = internData(second, 'table', 8, (address) => second.heap.f32.set([3, 4], address / 4));
  t.same(
    texts.map((text) => internText(second, text)),
    addresses,
  );
  t.same(
    addresses.map((address) => readText(second.heap, address)),
    texts,
  );
  t.equal(
    internData(first, 'table', 8, () => t.fail('filled twice')),
    table,
  );
  t.same([...first.heap.f32.subarray(table / 4, table / 4 + 2)], [3, 4]);
  t.throws(() => internData(first, 'huge', 2 ** 26, () => {}), /no room .* is 33554432/);
});
