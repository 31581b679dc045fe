import { straightSum } from '../../vocabulary/straight-sum.js';
import {
  type Bool,
  type Float,
  type Input,
  type Unit,
  type Var,
  bool,
  f32,
  i32,
  select,
  when,
  variable,
} from '../kit.js';
import { feedbackFor } from './line.js';

export interface Times {
  readonly delayTime: Input;
  /** Absent where nothing is fed back. */
  readonly decayTime?: Input;
}

/**
 * A value that glides by adding a slope in single precision, as in scsynth. A long delay then misses its
 * target audibly, and stays there.
 */
class RunningSum {
  readonly value: Var<Float>;
  readonly slope = variable(f32);

  constructor(u: Unit, initial: () => Float) {
    this.value = u.state(f32, initial);
  }

  step(): Float {
    this.value.set(this.value.add(this.slope));
    return this.value;
  }
}

/** A line's delay in samples and its feedback gain, as they follow control-rate times. */
export class Glide {
  readonly delay: RunningSum;
  readonly gain: RunningSum;
  /** Whether the times are those of the last block. */
  readonly still: Bool;
  readonly delayIsStill: Bool;

  constructor(
    private readonly u: Unit,
    { delayTime, decayTime }: Times,
    toSamples: (seconds: Float) => Float,
  ) {
    const [delayNow, gainNow] = [
      () => toSamples(delayTime),
      () => (decayTime ? feedbackFor(delayTime, decayTime) : f32(0)),
    ];
    const unchanged = (time: Input) => {
      if (time.isFixed) return bool(true);
      const last = u.state(f32, time);
      const same = last.eq(time);
      last.set(time);
      return same;
    };
    this.delay = new RunningSum(u, delayNow);
    this.gain = new RunningSum(u, gainNow);
    this.delayIsStill = unchanged(delayTime);
    this.still = decayTime ? this.delayIsStill.and(unchanged(decayTime)) : this.delayIsStill;
    const aim = ({ value, slope }: RunningSum, to: Float) => slope.set(to.sub(value).mul(1 / u.blockSize));
    when(this.still.not(), () => {
      aim(this.delay, delayNow());
      aim(this.gain, gainNow());
    });
  }

  /** The delays and gains of this block. With `late`, the gain moves after each sample and not before. */
  signals(late: Bool): readonly Float[] {
    const { u } = this;
    const [delay, gain] = [this.delay, this.gain].map((sum) => straightSum(sum.value, sum.slope, u.length));
    const straight = delay.exact.and(gain.exact).and(u.length > 1);
    u.steadyWhen(straight);
    const signals = u.samples(() => {
      if (u.steady) return [delay.at(u.index), gain.at(u.index.sub(i32(late)))];
      const before = this.gain.value.get();
      return [this.delay.step(), select(late, before, this.gain.step())];
    });
    when(straight, () => {
      this.delay.value.set(delay.last);
      this.gain.value.set(gain.last);
    });
    return signals;
  }
}
