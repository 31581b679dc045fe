import type { Clock } from '../native.js';

/**
 * Adds up stretches of time in one shared double. One thread starts and stops it, and any may read it. While it
 * runs, the double is the sum less the time of starting, and so negative: a reader never sees half a change.
 */
export class Stopwatch {
  readonly #index: number;

  constructor(
    private readonly doubles: Float64Array,
    address: number,
    private readonly clock: Clock,
  ) {
    this.#index = address >> 3;
  }

  get isRunning(): boolean {
    return this.doubles[this.#index] < 0;
  }

  start(): void {
    if (this.isRunning) return;
    this.clock.read();
    this.doubles[this.#index] -= this.clock.seconds[0];
  }

  stop(): void {
    if (!this.isRunning) return;
    this.clock.read();
    this.doubles[this.#index] = Math.max(0, this.doubles[this.#index] + this.clock.seconds[0]);
  }

  /** The seconds up to the clock's last reading. Not for the audio path, as returning them may allocate. */
  read(): number {
    const value = this.doubles[this.#index];
    return value < 0 ? value + this.clock.seconds[0] : value;
  }
}
