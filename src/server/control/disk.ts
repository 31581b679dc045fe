import { DiskRequest } from '../../memory/disk-stream.js';
import type { Samples } from '../background/samples.js';
import type { FileRunner } from '../background/tasks.js';
import { messageOf } from '../user-error.js';

/** A buffer that is too small falls behind in every period. */
const WARNING_MILLISECONDS = 1000;

/** Hands the disk thread its tasks, in order, and starts it for the first. Control thread. */
export class Disk {
  /** How many tasks have not yet ended. */
  pending = 0;
  #idle: Promise<unknown> = Promise.resolve();
  #thread: FileRunner | undefined;
  /** The buffers that may have an open file. */
  readonly #open = new Set<number>();
  /** Requests that have not begun. Dropping their repeats bounds the queue while a disk stalls. */
  readonly #waiting = new Set<string>();
  /** By the address of the samples, the latest request for a refill, until it is done. */
  readonly #refills = new Map<number, number>();
  /** By buffer, when it was last said to have fallen behind. */
  readonly #warnedAt = new Map<number, number>();

  constructor(
    private readonly start: () => FileRunner,
    private readonly warn: (line: string) => void,
  ) {}

  /** Settles when all the tasks so far have ended. */
  get idle(): Promise<void> {
    return this.#idle.then(() => {});
  }

  /** Runs the tasks of a command that leaves a file open for this buffer. */
  opening(index: number): FileRunner {
    this.#open.add(index);
    return (name, ...args) => this.#inTurn((run) => run(name, ...args));
  }

  /** Saves what DiskOut has recorded, and completes the file. */
  async close(index: number): Promise<void> {
    if (this.#open.delete(index)) this.#noteLost(index, await this.#inTurn((run) => run('closeFile', index)));
  }

  async closeAll(): Promise<void> {
    for (const index of this.#open) this.close(index).catch((error) => this.#report(index, error));
    await this.idle;
  }

  /** The disk thread has died, and its files with it. */
  filesLost(): void {
    for (const index of this.#open) this.#report(index, 'its file was closed with the disk thread');
    this.#open.clear();
  }

  /** Passes on a unit's `DiskRequest`. */
  request(index: number, samples: Samples, request: number): void {
    if (request !== DiskRequest.save) {
      // A unit asks for one half as it enters the other, which must be ready by then.
      if (((this.#refills.get(samples.data) ?? request) ^ request) & DiskRequest.secondHalf)
        this.#fellBehind(index, 'old frames were played again');
      this.#refills.set(samples.data, request);
    }
    const key = `${samples.data} ${request}`;
    if (this.#waiting.has(key)) return;
    this.#waiting.add(key);
    this.#inTurn(async (run) => {
      this.#waiting.delete(key);
      try {
        this.#noteLost(index, await run('serve', index, samples, request));
      } finally {
        if (this.#refills.get(samples.data) === request) this.#refills.delete(samples.data);
      }
    }).catch((error) => this.#report(index, error));
  }

  #noteLost(index: number, frames: number): void {
    if (frames > 0) this.#fellBehind(index, `${frames} frames were lost`);
  }

  #fellBehind(index: number, result: string): void {
    const now = performance.now();
    if (now - (this.#warnedAt.get(index) ?? -Infinity) < WARNING_MILLISECONDS) return;
    this.#warnedAt.set(index, now);
    this.warn(`Buffer ${index}: the disk fell behind, and ${result}; use a larger buffer`);
  }

  #report(index: number, error: unknown): void {
    this.warn(`Buffer ${index} has stopped streaming: ${messageOf(error)}`);
  }

  #inTurn<T>(task: (run: FileRunner) => Promise<T>): Promise<T> {
    this.pending++;
    const result = this.#idle.then(() => task((this.#thread ??= this.start()))).finally(() => this.pending--);
    this.#idle = result.catch(() => {});
    return result;
  }
}
