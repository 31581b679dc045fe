/** A trial: one score, played once by another process, which times its blocks. */
import { type ChildProcess, fork } from 'node:child_process';
import { UserError } from '../../user-error.js';
import { WORKER_OPTIONS, entryPoint } from '../../worker-options.js';
import type { Block, TimeShares } from './results.js';
import { sum } from './statistics.js';

/** V8 goes by the number of calls. Starting afresh takes other paths, so that is done more than once. */
const REHEARSAL = { blocks: 3500, passBlocks: 1800, mostPasses: 5, mostMicroseconds: 1e6 };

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

/** A process that plays trials with the same flags, one at a time. */
export class Stage {
  readonly #child: ChildProcess;
  readonly #ended: Promise<Answer>;

  constructor(signal: AbortSignal) {
    signal.throwIfAborted();
    this.#child = fork(entryPoint('./tools/scale/trial-process.js'), {
      ...WORKER_OPTIONS,
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
      signal,
      killSignal: 'SIGKILL',
    });
    this.#ended = new Promise((resolve) => {
      let failure: string | undefined;
      this.#child.on('error', ({ message }) => (failure = message));
      this.#child.once('close', (status, killer) =>
        resolve({ failure: failure ?? `a trial ended with ${killer ?? `status ${status}`}` }),
      );
    });
  }

  /** Plays the start of a trial until V8 has optimised what that needs of the engine. */
  async rehearse(trial: Trial, blockSize: number): Promise<void> {
    const seconds = Math.min(
      trial.warmUp + trial.seconds,
      (REHEARSAL.passBlocks * blockSize) / trial.sampleRate,
    );
    for (
      let blocks = 0, microseconds = 0;
      blocks < REHEARSAL.blocks && microseconds < REHEARSAL.mostMicroseconds;
    ) {
      const outcome = await this.play({ ...trial, warmUp: 0, seconds });
      blocks += Math.max(outcome.microseconds.length, REHEARSAL.blocks / REHEARSAL.mostPasses);
      microseconds += sum(outcome.microseconds);
    }
  }

  async play(trial: Trial): Promise<Outcome> {
    const answered = new Promise<Answer>((resolve) => this.#child.once('message', resolve));
    // If it cannot be sent, the process has ended.
    this.#child.send(trial, () => {});
    const answer = await Promise.race([answered, this.#ended]);
    if ('failure' in answer) throw new UserError(answer.failure);
    return answer;
  }

  async close(): Promise<void> {
    // Its helpers would keep it alive.
    this.#child.kill('SIGKILL');
    await this.#ended;
  }
}
