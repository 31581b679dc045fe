import assert from 'node:assert/strict';
import t from 'tap';
import { Executor } from '../../src/scheduler/executor.js';
import { Random } from '../support/random.js';
import { onThread, sharedWords, until } from './fixtures.js';
import { Stamper } from './runners.js';

const JOBS = 40;

function setUp(threads: number) {
  const limits = { jobs: JOBS, edges: JOBS * JOBS, threads };
  const words = sharedWords(Executor.bytes(limits));
  const stamper = new Stamper(sharedWords(4 * Stamper.WORDS_PER_JOB * (JOBS + 1)));
  const executor = new Executor(words, 0, limits, 0, stamper);

  /** Builds a graph and checks three blocks of it. */
  function run(jobs: number, hasEdge: (from: number, to: number) => boolean) {
    const edges: number[][] = [];
    executor.graph.clear();
    for (let to = 0; to < jobs; to++) {
      executor.graph.addJob();
      for (let from = 0; from < to; from++) if (hasEdge(from, to)) edges.push([from, to]);
    }
    for (const [from, to] of edges) executor.graph.addEdge(from, to);
    executor.graph.seal();
    for (let block = 0; block < 3; block++) {
      stamper.stamps.fill(0, 1);
      executor.run();
      const seen = Array.from({ length: jobs }, (_, job) => stamper.read(job));
      seen.forEach(({ runs, failures }, job) => assert.deepEqual([runs, failures], [1, +(job % 7 === 6)]));
      for (const [from, to] of edges) assert(seen[from].end < seen[to].start, `${to} ran before ${from}`);
    }
  }

  function runRandom(graphs: number) {
    const random = new Random(threads);
    for (let graph = 0; graph < graphs; graph++) {
      const density = random.pick([0, 0.03, 0.1, 0.4, 1]);
      run(random.int(JOBS + 1), () => random.chance(density));
    }
  }

  const jobsByHelper: number[] = [];

  /** Resolves, once all helpers sleep, to a function that stops them and counts the jobs they ran. */
  async function startHelpers() {
    const helpers = Array.from({ length: threads - 1 }, (_, i) =>
      onThread('serveStamps', words, limits, i + 1, stamper.stamps),
    );
    await until(() => executor.sleepingHelpers === threads - 1);
    return async () => {
      executor.stop();
      jobsByHelper.push(...((await Promise.all(helpers)) as number[]));
      return jobsByHelper.reduce((a, b) => a + b, 0);
    };
  }
  return { executor, run, runRandom, startHelpers, jobsByHelper };
}

for (const threads of [1, 2, 8]) {
  await t.test(`${threads} threads run each job once, after its predecessors`, async (t) => {
    const { runRandom, startHelpers } = setUp(threads);
    const stop = await startHelpers();
    t.doesNotThrow(() => runRandom(500));
    t.equal((await stop()) > 0, threads > 1, 'helpers took part');
  });
}

await t.test('blocks finish though the helpers never start', async (t) => {
  t.doesNotThrow(() => setUp(4).runRandom(50));
});

await t.test('helpers sleep through a serial graph', async (t) => {
  const { executor, run, startHelpers } = setUp(3);
  const stop = await startHelpers();
  // A sleeper looks up by itself ten times a second, so it is the wake-ups that are counted.
  const wakeUps = () => Atomics.load(executor.alarm.words, executor.alarm.epoch);
  for (let jobs = 0; jobs <= JOBS; jobs++) {
    run(jobs, (from, to) => to === from + 1 || to === from + 3);
    t.equal(wakeUps(), 0);
    await until(() => executor.sleepingHelpers === 2);
  }
  t.equal(await stop(), 0);
});

await t.test('the number of active threads may change between any two blocks', async (t) => {
  const { executor, runRandom, startHelpers } = setUp(4);
  const stop = await startHelpers();
  const random = new Random(1);
  const changeAndRun = () => {
    executor.activeThreads = 1 + random.int(4);
    // The last graph is shared out anew, and run without being rebuilt.
    executor.run();
    runRandom(3);
  };
  t.doesNotThrow(() => Array.from({ length: 150 }, changeAndRun));
  t.ok((await stop()) > 0, 'helpers took part');
});

await t.test('inactive helpers take no jobs', async (t) => {
  const { executor, run, startHelpers, jobsByHelper } = setUp(4);
  executor.activeThreads = 2;
  const stop = await startHelpers();
  for (let graph = 0; graph < 100; graph++) run(JOBS, () => false);
  t.same(new Set(Array.from({ length: JOBS }, (_, job) => executor.graph.home(job))), new Set([0, 1]));
  await stop();
  t.same(jobsByHelper.slice(1), [0, 0]);
});

await t.test('each thread is home to an unbroken share of siblings', async (t) => {
  const { executor, run } = setUp(3);
  run(8, (from, to) => (from === 0) !== (to === 7));
  t.same(
    Array.from({ length: 8 }, (_, job) => executor.graph.home(job)),
    [0, 0, 0, 1, 1, 2, 2, 0],
  );
});
