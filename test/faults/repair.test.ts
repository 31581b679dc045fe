// Helpers are killed wherever they happen to be: in a job, a queue or their sleep.
import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { Worker, isMainThread, workerData } from 'node:worker_threads';
import { Executor } from '../../src/scheduler/executor.js';
import { Random } from '../support/random.js';

const [JOBS, LAYER, DEATHS] = [48, 12, 24];
const Pace = { slow: 0, fast: 1, over: 2 };
const limits = { jobs: JOBS, edges: JOBS * LAYER, threads: 3 };
const ints = (bytes: number) => new Int32Array(new SharedArrayBuffer(bytes));
/** Words of `state`, after those that hold the block in which each job last ran. */
const [BLOCK, FAULTS, PACE, REPAIRS, JOBS_OF] = [0, 1, 2, 3, 4].map((offset) => JOBS + offset);
type Shared = { role: string; words: Int32Array; state: Int32Array; thread: number };
const { role, words, state, thread }: Shared = isMainThread
  ? { role: 'test', words: ints(Executor.bytes(limits)), state: ints(4 * (JOBS_OF + 3)), thread: 0 }
  : workerData;

const layerBefore = (job: number) => job - (job % LAYER) - LAYER;

function runJob(job: number): void {
  if (state[job] === state[BLOCK]) state[FAULTS]++;
  for (let i = layerBefore(job); i >= 0 && i < layerBefore(job) + LAYER; i++)
    if (state[i] !== state[BLOCK]) state[FAULTS]++;
  state[JOBS_OF + thread]++;
  state[job] = state[BLOCK];
}

function finishJob(job: number): void {
  if (job === 0) state[REPAIRS]++;
  if (state[job] !== state[BLOCK]) runJob(job);
}

const executor = new Executor(words, 0, limits, thread, {
  runJob,
  finishJob,
  jobFailed: () => state[FAULTS]++,
});
const start = (role: string, thread: number) =>
  new Worker(new URL(import.meta.url), { execArgv: [], workerData: { role, words, state, thread } });

if (role === 'helper') executor.serve();
else if (role === 'blocks') {
  executor.graph.clear();
  for (let job = 0; job < JOBS; job++) {
    executor.graph.addJob();
    for (let i = layerBefore(job); i >= 0 && i < layerBefore(job) + LAYER; i++)
      executor.graph.addEdge(i, job);
  }
  executor.graph.seal();
  while (Atomics.load(state, PACE) !== Pace.over) {
    // Blocks follow each other at once only while a helper is about to be killed.
    Atomics.wait(state, PACE, Pace.slow, 5);
    state[BLOCK]++;
    executor.run();
    if (state.subarray(0, JOBS).some((block) => block !== state[BLOCK])) state[FAULTS]++;
  }
  executor.stop();
} else {
  const { default: t } = await import('tap');
  t.setTimeout(300_000);
  const random = new Random(1);
  const blocks = start('blocks', 0);
  const helpers = [1, 2].map((helper) => start('helper', helper));
  for (let death = 0; death < DEATHS; death++) {
    const helper = 1 + random.int(2);
    const [jobs, repairs] = [state[JOBS_OF + helper], state[REPAIRS]];
    Atomics.store(state, PACE, Pace.fast);
    while (state[JOBS_OF + helper] === jobs) await delay(1);
    await helpers[helper - 1].terminate();
    executor.retire(helper);
    Atomics.store(state, PACE, Pace.slow);
    helpers[helper - 1] = start('helper', helper);
    await once(helpers[helper - 1], 'online');
    while (state[REPAIRS] === repairs) await delay(1);
  }
  Atomics.store(state, PACE, Pace.over);
  await Promise.all([blocks, ...helpers].map((worker) => once(worker, 'exit')));
  t.equal(state[FAULTS], 0, 'every job ran once in every block, after its predecessors');
  t.ok(state[REPAIRS] >= DEATHS);
}
