import type { Config } from '../../memory/memory-map.js';
import { Tick } from '../engine/timeline.js';
import { TICKS_PER_SECOND } from '../protocol/words.js';

/** The estimate is corrected once in each such window of sound. */
const WINDOW_SECONDS = 0.5;
/** The shares of a window's error that go to mending the time, and the rate. Together, critically damped. */
const TIME_GAIN = 0.2;
const RATE_GAIN = 0.01;
/** An error above this is no drift: periods were lost, or the clock was set. The time then steps. */
const STEP_SECONDS = 0.002;
/** After this, as when the machine has slept, the time steps without waiting for the window's end. */
const LEAP_SECONDS = 0.25;
/** The most that a window teaches about the rate, so that a step does not upset it. */
const MOST_LESSON_SECONDS = 0.001;

const State = { earliest: 0, elapsed: 1, drift: 2 } as const;

/**
 * Keeps a timeline on the wall clock. A thread can wake late but never early, so the truest of a
 * window's periods is the one that seems earliest; a slow loop follows those. Audio thread.
 */
export class WallClock {
  readonly #state = Float64Array.of(Infinity, 0, 0);
  #started = false;

  constructor(
    private readonly config: Config,
    private readonly ticks: Float64Array,
    /** The timeline's zero, in seconds since 1970. */
    private readonly epoch: number,
    /** If not, the timeline starts at the wall clock and then counts samples. */
    private readonly follows: boolean,
  ) {}

  /** Call as each period begins, which was at `time[0]`. */
  beginPeriod(time: Float64Array, frames: number): void {
    if (this.#started && !this.follows) return;
    const { ticks, config } = this;
    const state = this.#state;
    const error = time[0] - this.epoch - ticks[Tick.blockStart] / TICKS_PER_SECOND;
    if (!this.#started || Math.abs(error) > LEAP_SECONDS + (2 * frames) / config.sampleRate) {
      this.#started = true;
      ticks[Tick.blockStart] += error * TICKS_PER_SECOND;
      state[State.earliest] = Infinity;
      state[State.elapsed] = 0;
      return;
    }
    state[State.earliest] = Math.min(state[State.earliest], error);
    state[State.elapsed] += frames / config.sampleRate;
    if (state[State.elapsed] >= WINDOW_SECONDS) this.#correct();
  }

  /** Writes the real sample rate over the nominal one, less 1. */
  readDrift(target: Float64Array, index: number): void {
    target[index] = 1 / (1 + this.#state[State.drift]) - 1;
  }

  #correct(): void {
    const { ticks, config } = this;
    const state = this.#state;
    const error = state[State.earliest];
    const steps = Math.abs(error) > STEP_SECONDS;
    const lesson = Math.max(-MOST_LESSON_SECONDS, Math.min(error, MOST_LESSON_SECONDS));
    if (steps) ticks[Tick.blockStart] += error * TICKS_PER_SECOND;
    state[State.drift] += (RATE_GAIN * lesson) / state[State.elapsed];
    const slew = steps ? 0 : (TIME_GAIN * error) / state[State.elapsed];
    ticks[Tick.blockLength] =
      (config.blockSize / config.sampleRate) * TICKS_PER_SECOND * (1 + state[State.drift] + slew);
    state[State.earliest] = Infinity;
    state[State.elapsed] = 0;
  }
}
