/** Results of any size, made up from Amdahl's law. */
import type { Block, Experiment, Results, TracedRun } from '../../src/server/tools/scale/results.js';

export const HOSTILE = '=1+1</title></svg><img src=x>&amp;"\u001b[2J\n\u202e\uffff';
export const HOSTILE_SHOWN = '=1+1</title></svg><img src=x>&amp;"%1B[2J%0A%E2%80%AE%EF%BF%BF';

const count = (length: number) => [...Array(length).keys()];
const spread = (median: number) => ({ median, least: 0.9 * median, most: 1.05 * median, repeats: [median] });
const amdahl = (threads: number) => 1 / (0.1 + 0.9 / threads);

/** The jobs are dealt out to the threads, and a last one joins them. */
function blockOf(threads: number, jobCount: number, def: string): Block {
  const length = 300.7 / jobCount;
  const synths = (name: string, microseconds: number) => [
    { def: name, count: 3, nodes: [1000], microseconds },
  ];
  const jobs = count(jobCount - 1).map((place) => {
    const start = 5 + length * Math.floor(place / threads);
    const run = { thread: place % threads, start, end: start + length };
    return {
      ...run,
      successors: [jobCount - 1],
      joins: false,
      synths: synths(place % 3 ? `voice${place % 7}` : def, length),
    };
  });
  const start = jobs.at(-1)?.end ?? 5;
  jobs.push({ thread: 0, start, end: start + 20, successors: [], joins: true, synths: synths(def, 17) });
  return { index: 7, planningStart: 3, jobsStart: 5, jobsEnd: start + 20, end: start + 23, jobs };
}

export function madeUp({ experiments = 2, threads = [1, 2, 4], jobs = 9, name = 'pad' } = {}): Results {
  const experimentOf = (place: number): Experiment => ({
    workload: place === 0 ? name : `piece${place}`,
    about: `voices of ${name}`,
    voices: place % 2 ? null : 256,
    blockSize: 64,
    deadlineMicroseconds: 1333.33,
    seconds: 5,
    measurements: threads.map((n) => {
      const at = (share: number) => (300 + 100 * share + 1200 * share ** 900) / amdahl(n);
      const quantiles = [0, 0.5, 0.9, 0.99, 0.999, 1].map((share) => ({ share, microseconds: at(share) }));
      return {
        threads: n,
        throughput: spread(4 * amdahl(n)),
        speedUp: spread(amdahl(n)),
        efficiency: amdahl(n) / n,
        blocks: {
          count: 18750,
          late: n === 1 ? 3 : 0,
          median: at(0.5),
          percentile99: at(0.99),
          worst: at(1),
          quantiles,
        },
        capacity: place % 2 ? null : { voices: 900 * n, atLimit: n > 2 },
        time: { working: 0.6, locks: 0.05, planning: 0.05, commands: 0.1, spinning: 0.15, other: 0.05 },
        typicalBlock: blockOf(n, jobs, name),
      };
    }),
    peers: [{ server: 'scsynth', threads: 1, throughput: spread(1), speedUp: spread(0.25) }],
    prediction: {
      speedUps: count(64).map((n) => ({ cores: n + 1, speedUp: amdahl(n + 1) })),
      limit: 10,
      checks: threads
        .slice(1)
        .map((n) => ({ threads: n, predicted: 0.95 * amdahl(n), measured: amdahl(n), error: -0.05 })),
      criticalPath: [
        { kind: 'synths', def: name, nodes: [1000, 1001], microseconds: 24, share: 0.75 },
        { kind: 'commands', def: '', nodes: [], microseconds: 8, share: 0.25 },
      ],
    },
  });
  return {
    format: 1,
    date: '2026-01-02T03:04:05.000Z',
    machine: {
      processor: 'Some CPU',
      cores: Math.max(...threads),
      memoryBytes: 2 ** 33,
      system: 'Linux',
      versions: { kilonova: '1.2.3' },
      nativeAddon: true,
    },
    settings: {
      arguments: [name, '--threads', threads.join()],
      threads,
      blockSizes: [64],
      sampleRate: 48000,
      repeats: 5,
    },
    experiments: count(experiments).map(experimentOf),
    notes: [`While ${name} played, the machine was busy.`],
  };
}

export const tracedRuns = ({ experiments }: Results): TracedRun[] =>
  experiments.flatMap((experiment) =>
    experiment.measurements.map(({ threads, typicalBlock }) => ({
      experiment,
      threads,
      blocks: [typicalBlock, typicalBlock],
    })),
  );

export const SMALLEST = { experiments: 1, threads: [1], jobs: 1 };
export const LARGEST = {
  experiments: 12,
  threads: [1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64],
  jobs: 200,
  name: 'W'.repeat(200),
};
