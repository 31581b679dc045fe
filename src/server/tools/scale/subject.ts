/** Turns a workload into the trials that play it. */
import { join } from 'node:path';
import { UserError } from '../../user-error.js';
import type { ScaleOptions } from './options.js';
import { cutScore, voiceScore, writeScore } from './scores.js';
import { type Outcome, Stage, type Trial } from './trial.js';
import { MOST_VOICES, type ScoreWorkload, type VoiceWorkload, type Workload } from './workloads.js';

const USUAL_SECONDS = 3;
/** Long enough for the voices' memory to be touched. */
const WARM_UP_SECONDS = 0.5;
/** At full load a trial takes as long as its sound, so those of the search for the most voices are short. */
const SEARCH = { warmUp: 0.04, seconds: 0.3, fewestBlocks: 100 };
/** A voice that ends within this time, or within a trial, is replaced. */
const LONGEST_NOTE_SECONDS = 4;

/** What all experiments share. */
export interface Laboratory {
  readonly options: ScaleOptions;
  /** The peers that are installed. */
  readonly peers: readonly string[];
  readonly folder: string;
  readonly signal: AbortSignal;
  readonly notes: Set<string>;
  /** Tells of so many trials done. */
  readonly advance: (trials: number) => void;
}

/** A workload at one block size, and with one count of voices. The flags of its trials lack -T. */
export interface Subject {
  readonly trial: Trial;
  /** Its score up to the end of the warm-up. */
  readonly writeWarmUp: () => string;
  /** For voices: a brief trial of another count.  */
  readonly searchTrial?: (voices: number) => Trial;
}

export const onThreads = (trial: Trial, threads: number): Trial => ({
  ...trial,
  flags: [...trial.flags, '-T', `${threads}`],
});

function flagsOf({ options }: Laboratory, blockSize: number, more: (string | number)[]): string[] {
  return ['--seed', 1, '-z', blockSize, ...more, ...options.serverFlags].map(String);
}

function scoreSubject(lab: Laboratory, workload: ScoreWorkload, blockSize: number): Subject {
  const { seconds: wanted = Infinity, sampleRate } = lab.options;
  const warmUp = Math.min(WARM_UP_SECONDS, workload.length / 10);
  const seconds = Math.min(wanted, workload.length - warmUp);
  const write = (name: string, until: number) =>
    writeScore(join(lab.folder, name), cutScore(workload, until));
  return {
    trial: {
      score: write('whole.osc', warmUp + seconds),
      flags: flagsOf(lab, blockSize, []),
      sampleRate,
      warmUp,
      seconds,
    },
    writeWarmUp: () => write('warm-up.osc', warmUp),
  };
}

async function voiceSubject(
  lab: Laboratory,
  workload: VoiceWorkload,
  voices: number,
  blockSize: number,
): Promise<Subject> {
  const { seconds = USUAL_SECONDS, sampleRate } = lab.options;
  const others = workload.after ? 1 : 0;
  const flags = flagsOf(lab, blockSize, ['-i', 0, '-o', 2, '-D', 0, '-n', 2 * MOST_VOICES]);
  const trialOf = (name: string, count: number, lifetime: number, warmUp: number, seconds: number): Trial => {
    const score = writeScore(join(lab.folder, name), voiceScore(workload, count, lifetime, warmUp + seconds));
    return { score, flags, sampleRate, warmUp, seconds };
  };

  const solo = trialOf(
    'whole.osc',
    1,
    Infinity,
    0,
    Math.max(LONGEST_NOTE_SECONDS, WARM_UP_SECONDS + seconds),
  );
  const stage = new Stage(lab.signal);
  const {
    firstEnd: lifetime,
    mostSynths,
    printed,
  } = await stage.play(onThreads(solo, 1)).finally(() => stage.close());
  if (mostSynths <= others)
    throw new UserError(`'${workload.voice}' does not play: ${printed[0] ?? 'it ends at once'}`);
  // Voices that end take one lifetime to reach their number.
  const rise = lifetime === Infinity ? 0 : lifetime;
  const warmUp = Math.max(WARM_UP_SECONDS, rise);
  const searchSeconds = Math.max(
    Math.min(SEARCH.seconds, seconds),
    (SEARCH.fewestBlocks * blockSize) / sampleRate,
  );
  return {
    trial: trialOf('whole.osc', voices, lifetime, warmUp, seconds),
    writeWarmUp: () => trialOf('warm-up.osc', voices, lifetime, warmUp, 0).score,
    searchTrial: (count) => trialOf('search.osc', count, lifetime, rise + SEARCH.warmUp, searchSeconds),
  };
}

/** Every message of a full pool or table names the flag that enlarges it. */
export const lacksRoom = ({ printed }: Outcome): boolean => printed.some((line) => /[ (]-[mn]\b/.test(line));

export function subjectOf(lab: Laboratory, workload: Workload, voices: number | null, blockSize: number) {
  return 'path' in workload
    ? scoreSubject(lab, workload, blockSize)
    : voiceSubject(lab, workload, voices ?? 1, blockSize);
}
