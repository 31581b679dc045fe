/** Turns a workload into the trials that play it. */
import { join } from 'node:path';
import { UserError } from '../../user-error.js';
import type { ScaleOptions } from './options.js';
import { cutScore, voiceScore, writeScore } from './scores.js';
import { type Outcome, type Trial, runTrial } from './trial.js';
import type { ScoreWorkload, VoiceWorkload, Workload } from './workloads.js';

const USUAL_SECONDS = 5;
/** Long enough for V8 to optimise the engine, and for the voices' memory to be touched. */
const WARM_UP_SECONDS = 2;
/** At full load a trial takes as long as its sound, so those of the search for the most voices are short. */
const SEARCH = { warmUp: 0.1, seconds: 0.4, fewestBlocks: 100 };
const FEWEST_NODES = 8192;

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
  /** For voices: plays another count briefly. Gives nothing if the server has no room for them. */
  readonly tryVoices?: (voices: number, threads: number) => Promise<Outcome | undefined>;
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
  const trialOf = (name: string, count: number, lifetime: number, warmUp: number, seconds: number): Trial => {
    const nodes = Math.max(FEWEST_NODES, 2 * count);
    const flags = flagsOf(lab, blockSize, ['-i', 0, '-o', 2, '-D', 0, '-n', nodes]);
    const score = writeScore(join(lab.folder, name), voiceScore(workload, count, lifetime, warmUp + seconds));
    return { score, flags, sampleRate, warmUp, seconds };
  };

  const solo = trialOf('whole.osc', 1, Infinity, 0, WARM_UP_SECONDS + seconds);
  const { firstEnd: lifetime, mostSynths, printed } = await runTrial(onThreads(solo, 1), lab.signal);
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
    async tryVoices(count, threads) {
      const trial = trialOf('search.osc', count, lifetime, rise + SEARCH.warmUp, searchSeconds);
      const outcome = await runTrial(onThreads(trial, threads), lab.signal).catch((error: unknown) => {
        if (!(error instanceof UserError)) throw error;
      });
      return outcome && !lacksRoom(outcome) ? outcome : undefined;
    },
  };
}

/** Every message of a full pool or table names the flag that enlarges it. */
export const lacksRoom = ({ printed }: Outcome): boolean => printed.some((line) => /[ (]-[mn]\b/.test(line));

export function subjectOf(lab: Laboratory, workload: Workload, voices: number | null, blockSize: number) {
  return 'path' in workload
    ? scoreSubject(lab, workload, blockSize)
    : voiceSubject(lab, workload, voices ?? 1, blockSize);
}
