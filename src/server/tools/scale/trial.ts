/** A trial: one score, played once by a fresh process that times its blocks. */
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { UserError } from '../../user-error.js';
import { WORKER_OPTIONS, entryPoint } from '../../worker-options.js';
import type { Block, TimeShares } from './results.js';

export interface Trial {
  readonly score: string;
  readonly flags: readonly string[];
  readonly sampleRate: number;
  /** The seconds that are played before the measuring starts, and those that are measured. */
  readonly warmUp: number;
  readonly seconds: number;
  readonly profiles?: boolean;
}

export interface Profile {
  readonly time: TimeShares;
  /** From all over the trial. */
  readonly samples: readonly Block[];
  /** Consecutive blocks from its middle. */
  readonly run: readonly Block[];
}

export interface Outcome {
  /** Of each measured block. */
  readonly microseconds: Float32Array;
  /** The most synths that played at once, and when one first ended, or Infinity. */
  readonly mostSynths: number;
  readonly firstEnd: number;
  /** The first few lines that the server printed. */
  readonly printed: readonly string[];
  readonly profile?: Profile;
}

export type Answer = Outcome | { readonly failure: string };

export async function runTrial(trial: Trial, signal: AbortSignal): Promise<Outcome> {
  signal.throwIfAborted();
  const child = fork(entryPoint('./tools/scale/trial-process.js'), {
    ...WORKER_OPTIONS,
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    signal,
    killSignal: 'SIGKILL',
  });
  let answer: Answer | undefined;
  child.once('message', (message: Answer) => {
    answer = message;
    // Its helpers would keep it alive.
    child.kill('SIGKILL');
  });
  child.send(trial);
  const [status, killer] = (await once(child, 'close')) as [number | null, string | null];
  if (!answer) throw new UserError(`a trial ended with ${killer ?? `status ${status}`}`);
  if ('failure' in answer) throw new UserError(answer.failure);
  return answer;
}
