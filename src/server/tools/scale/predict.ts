/** Predicts speed-ups by playing blocks of one thread again, in a model of the executor. */
import { criticalPath } from './critical-path.js';
import type { Block, Measurement, Prediction } from './results.js';
import { quantile, sum } from './statistics.js';

const MOST_CORES = 64;
/**
 * In microseconds, read off timelines of two threads on one AMD EPYC: waking the others for queued jobs, their
 * noticing it, and passing one job through the queues.
 */
const WAKING = 1;
const NOTICING = 1;
const QUEUEING = 0.25;

/** The microseconds that a block would take. As in the executor, a thread keeps one of the jobs that it makes ready. */
export function simulate({ jobs, jobsStart, jobsEnd, end }: Block, cores: number): number {
  const waitsFor = jobs.map(() => 0);
  for (const { successors } of jobs) for (const job of successors) waitsFor[job]++;
  const threads = Array.from({ length: cores }, () => ({ job: -1, until: 0 }));
  const queue: { job: number; seenAt: number }[] = [];
  // One thread runs the jobs in order, without a queue. So does the executor if they form a single chain.
  const isChain = jobs.every(
    ({ successors }, job) => job === jobs.length - 1 || successors.includes(job + 1),
  );
  const overhead = (microseconds: number) => (cores === 1 || isChain ? 0 : microseconds);
  const begin = (thread: (typeof threads)[number], job: number, time: number) =>
    Object.assign(thread, { job, until: time + overhead(QUEUEING) + jobs[job].end - jobs[job].start });
  const release = (thread: (typeof threads)[number], [kept, ...others]: number[]) => {
    if (others.length > 0) thread.until += overhead(WAKING);
    for (const job of others) queue.push({ job, seenAt: thread.until + overhead(NOTICING) });
    if (kept === undefined) thread.job = -1;
    else begin(thread, kept, thread.until);
  };

  release(
    threads[0],
    [...jobs.keys()].filter((job) => waitsFor[job] === 0),
  );
  for (let last = threads[0]; ;) {
    for (const thread of threads) {
      const next = thread.job < 0 ? queue.shift() : undefined;
      if (next) begin(thread, next.job, Math.max(thread.until, next.seenAt));
    }
    const busy = threads.filter(({ job }) => job >= 0);
    if (busy.length === 0)
      return jobsStart + last.until + (last === threads[0] ? 0 : NOTICING) + end - jobsEnd;
    last = busy.reduce((a, b) => (b.until < a.until ? b : a));
    release(
      last,
      jobs[last.job].successors.filter((job) => --waitsFor[job] === 0),
    );
  }
}

export function predict(
  samples: readonly Block[],
  measured: readonly Measurement[],
  machineCores: number,
): Prediction {
  // In the slowest hundredth, a stall of the machine would pass for the cost of some job.
  const longest = quantile(Float64Array.from(samples, ({ end }) => end).sort(), 0.99);
  const blocks = samples.filter(({ end }) => end <= longest);
  const timeOn = (cores: number) => sum(blocks.map((block) => simulate(block, cores)));
  const alone = timeOn(1);
  const speedUps = Array.from({ length: MOST_CORES }, (_, i) => ({
    cores: i + 1,
    speedUp: alone / timeOn(i + 1),
  }));
  const checks = measured
    .filter(({ threads }) => threads > 1 && threads <= machineCores)
    .map(({ threads, speedUp: { median } }) => {
      const predicted = speedUps[threads - 1].speedUp;
      return { threads, predicted, measured: median, error: predicted / median - 1 };
    });
  const path = criticalPath(blocks);
  const limit = alone / blocks.length / sum(path.map(({ microseconds }) => microseconds));
  return { speedUps, limit, checks, criticalPath: path };
}
