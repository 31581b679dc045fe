import { type Bool, type Float, type Unit, f32, when, variable } from '../kit.js';
import { feedbackFor } from './line.js';

export interface Times {
  readonly delayTime: Float;
  /** Absent where nothing is fed back. */
  readonly decayTime?: Float;
}

/**
 * A line's delay in samples and its feedback gain, as they follow control-rate times. scsynth adds up
 * their slopes in single precision and keeps the sums. A long delay is then audibly off, so we do the same.
 */
export class Glide {
  readonly delay;
  readonly gain;
  /** Whether the times are those of the last block. */
  readonly still: Bool;
  readonly delayIsStill: Bool;
  readonly #slopes = [variable(f32), variable(f32)] as const;

  constructor(u: Unit, { delayTime, decayTime }: Times, toSamples: (seconds: Float) => Float) {
    const gainNow = () => (decayTime ? feedbackFor(delayTime, decayTime) : f32(0));
    const unchanged = (time: Float) => {
      const last = u.state(f32, time);
      const same = last.eq(time);
      last.set(time);
      return same;
    };
    this.delay = u.state(f32, () => toSamples(delayTime));
    this.gain = u.state(f32, gainNow);
    this.delayIsStill = unchanged(delayTime);
    this.still = decayTime ? this.delayIsStill.and(unchanged(decayTime)) : this.delayIsStill;
    const slope = (from: Float, to: Float) => to.sub(from).mul(1 / u.blockSize);
    when(this.still.not(), () => {
      this.#slopes[0].set(slope(this.delay, toSamples(delayTime)));
      this.#slopes[1].set(slope(this.gain, gainNow()));
    });
  }

  /** Moves on by a sample. */
  step(): void {
    this.delay.set(this.delay.add(this.#slopes[0]));
    this.gain.set(this.gain.add(this.#slopes[1]));
  }
}
