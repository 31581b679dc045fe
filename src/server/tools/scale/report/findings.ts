/** The sentences at the top of the page. */
import type { Experiment, Measurement, Results } from '../results.js';
import { conditionsOf, counted, nameOf, partName, percent, times } from './words.js';

/** That with the most threads that each had a core. */
export const widestOf = ({ measurements }: Experiment, cores: number): Measurement =>
  measurements.findLast(({ threads }) => threads <= cores) ?? measurements[0];

/** Gives the least and the most of a figure over the experiments, and names those. */
function extremes(
  experiments: readonly Experiment[],
  figureOf: (it: Experiment) => number,
  write = times,
): string {
  const sorted = experiments.toSorted((a, b) => figureOf(a) - figureOf(b));
  const [least, most] = [sorted[0], sorted[sorted.length - 1]];
  if (write(figureOf(least)) === write(figureOf(most))) return write(figureOf(least));
  const sharesName = (it: Experiment) =>
    experiments.some((other) => other !== it && other.workload === it.workload);
  const named = (it: Experiment) =>
    `${write(figureOf(it))} (${it.workload}${sharesName(it) ? `, ${conditionsOf(it)}` : ''})`;
  return `between ${named(least)} and ${named(most)}`;
}

function measuredFindings({ machine, experiments }: Results): string[] {
  const widest = (it: Experiment) => widestOf(it, machine.cores);
  const { threads } = widest(experiments[0]);
  const total = (key: 'late' | 'count') =>
    experiments.reduce((blocks, it) => blocks + widest(it).blocks[key], 0);
  const tail = extremes(
    experiments,
    (it) => widest(it).blocks.percentile99 / it.deadlineMicroseconds,
    percent,
  );
  return [
    threads > 1
      ? `On ${threads} threads, the measured speed-up over one thread is ${extremes(experiments, (it) => widest(it).speedUp.median)}.`
      : `On one thread, kilonova's speed over real time is ${extremes(experiments, (it) => widest(it).throughput.median)}.`,
    `On ${counted(threads, 'thread')}, ${total('late')} of ${total('count')} blocks missed the deadline. The 99th percentile of block time, as a share of the deadline, is ${tail}.`,
  ];
}

function peerFindings({ experiments }: Results): string[] {
  const servers = new Set(experiments.flatMap(({ peers }) => peers.map(({ server }) => server)));
  const best = (all: readonly Pick<Measurement, 'throughput'>[]) =>
    Math.max(...all.map((it) => it.throughput.median));
  return [...servers].map((server) => {
    const runsOf = ({ peers }: Experiment) => peers.filter((peer) => peer.server === server);
    const compared = experiments.filter((it) => runsOf(it).length > 0);
    const ratio = extremes(compared, (it) => best(it.measurements) / best(runsOf(it)));
    const scope =
      compared.length < experiments.length
        ? ` It was timed in ${compared.length} of the ${experiments.length} experiments.`
        : '';
    return `With each at its best measured count of threads, kilonova's throughput over that of ${server} is ${ratio}.${scope}`;
  });
}

function predictedFindings({ experiments }: Results): string[] {
  const farthest = ({ prediction: { speedUps } }: Experiment) => speedUps[speedUps.length - 1];
  const checks = experiments.flatMap(({ prediction }) => prediction.checks);
  const check =
    checks.length > 0
      ? `The prediction could be checked up to ${Math.max(...checks.map(({ threads }) => threads))} threads, where it is off by at most ${percent(Math.max(...checks.map(({ error }) => Math.abs(error))), 1)}.`
      : 'No measurement checks this prediction.';
  const [tightest] = experiments.toSorted((a, b) => a.prediction.limit - b.prediction.limit);
  const { limit, criticalPath } = tightest.prediction;
  return [
    `Predicted, not measured: on ${farthest(tightest).cores} cores the speed-up would be ${extremes(experiments, (it) => farthest(it).speedUp)}. ${check}`,
    ...criticalPath
      .slice(0, 1)
      .map(
        (part) =>
          `The critical path limits ${nameOf(tightest)} to a predicted ${times(limit)} on any count of cores. Its longest part, at ${percent(part.share)}, is ${partName(part)}.`,
      ),
  ];
}

export const findingsOf = (results: Results): string[] =>
  [measuredFindings, peerFindings, predictedFindings].flatMap((find) => find(results));
