/** Measures one workload at one block size, on each count of threads. */
import { availableParallelism } from 'node:os';
import { UserError } from '../../user-error.js';
import { USUAL_TRIES, findCapacity } from './capacity.js';
import { PeerTimes, peerTrialsPerRound } from './peer-times.js';
import { predict } from './predict.js';
import type { BlockTimes, Capacity, Experiment, Measurement, TracedRun } from './results.js';
import { blockTimesOf, spreadOf, sum } from './statistics.js';
import { type Laboratory, lacksRoom, onThreads, subjectOf } from './subject.js';
import { type Outcome, type Profile, Stage } from './trial.js';
import type { Workload } from './workloads.js';

export interface Plan {
  readonly workload: Workload;
  readonly voices: number | null;
  readonly blockSize: number;
}

interface Found {
  readonly experiment: Experiment;
  readonly traced: TracedRun[];
}

export const titleOf = ({ workload, voices, blockSize }: Plan): string =>
  `${workload.name}${voices === null ? '' : `, ${voices} voices`}, blocks of ${blockSize}`;

export function trialsOf(
  { options, peers }: Pick<Laboratory, 'options' | 'peers'>,
  { voices }: Plan,
): number {
  const { threads, repeats } = options;
  return (
    threads.length * (repeats + 1 + (voices === null ? 0 : USUAL_TRIES)) +
    repeats * peerTrialsPerRound(peers, threads)
  );
}

async function capacityOf(
  lab: Laboratory,
  play: (voices: number) => Promise<Outcome>,
  known: { voices: number; times: BlockTimes },
  deadline: number,
): Promise<Capacity> {
  let left = USUAL_TRIES;
  const capacity = await findCapacity(known, deadline, async (voices) => {
    const outcome = await play(voices);
    if (left > 0) lab.advance(1);
    left = Math.max(0, left - 1);
    return lacksRoom(outcome) ? undefined : blockTimesOf([outcome.microseconds], deadline);
  });
  lab.advance(left);
  return capacity;
}

/** `stages` holds the latest process for each count of threads. */
async function measure(lab: Laboratory, plan: Plan, stages: Stage[]): Promise<Found> {
  const { workload, voices, blockSize } = plan;
  const { threads: counts, repeats, sampleRate } = lab.options;
  const deadline = (1e6 * blockSize) / sampleRate;
  const subject = await subjectOf(lab, workload, voices, blockSize);
  const play = async (place: number, profiles: boolean) => {
    const trial = { ...onThreads(subject.trial, counts[place]), profiles };
    await stages[place].rehearse(trial, blockSize);
    const outcome = await stages[place].play(trial);
    if (voices !== null && lacksRoom(outcome))
      throw new UserError(`${titleOf(plan)}: ${outcome.printed[0]} (the server's flags go after --)`);
    for (const line of outcome.printed)
      lab.notes.add(`While ${workload.name} played, the server printed: ${line}`);
    lab.advance(1);
    return outcome;
  };

  // A machine's speed drifts, so the counts take turns, and each round starts with the next.
  const times = counts.map((): Float32Array[] => []);
  const peers = new PeerTimes(lab, subject, titleOf(plan));
  for (let round = 0; round < repeats; round++) {
    for (const turn of counts.keys()) {
      const place = (round + turn) % counts.length;
      await stages[place]?.close();
      stages[place] = new Stage(lab.signal);
      times[place].push((await play(place, false)).microseconds);
    }
    await peers.playRound(sum(times[0][round]) / 1e6);
  }

  const throughputs = times.map((rounds) => rounds.map((blocks) => (blocks.length * deadline) / sum(blocks)));
  const measurements: Measurement[] = [];
  const profiles: Profile[] = [];
  for (const [place, threads] of counts.entries()) {
    const profile = (await play(place, true)).profile as Profile;
    const { searchTrial } = subject;
    const tryVoices =
      searchTrial && ((count: number) => stages[place].play(onThreads(searchTrial(count), threads)));
    const blocks = blockTimesOf(times[place], deadline);
    const speedUp = spreadOf(
      throughputs[place].map((throughput, round) => throughput / throughputs[0][round]),
    );
    profiles.push(profile);
    measurements.push({
      threads,
      throughput: spreadOf(throughputs[place]),
      speedUp,
      efficiency: speedUp.median / threads,
      blocks,
      capacity:
        voices !== null && tryVoices
          ? await capacityOf(lab, tryVoices, { voices, times: blocks }, deadline)
          : null,
      time: profile.time,
      typicalBlock: profile.samples.toSorted((a, b) => a.end - b.end)[profile.samples.length >> 1],
    });
  }

  const experiment: Experiment = {
    workload: workload.name,
    about: workload.about,
    voices,
    blockSize,
    deadlineMicroseconds: deadline,
    seconds: subject.trial.seconds,
    measurements,
    peers: peers.measurements(throughputs[0]),
    prediction: predict(profiles[0].samples, measurements, availableParallelism()),
  };
  return {
    experiment,
    traced: counts.map((threads, place) => ({ experiment, threads, blocks: profiles[place].run })),
  };
}

export async function runExperiment(lab: Laboratory, plan: Plan): Promise<Found> {
  const stages: Stage[] = [];
  return measure(lab, plan, stages).finally(() => Promise.all(stages.map((stage) => stage.close())));
}
