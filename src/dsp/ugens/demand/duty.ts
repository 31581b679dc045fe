/** Duty and TDuty: a stream of levels, timed by a stream of durations. */
import {
  type Bool,
  type Float,
  type Input,
  type Inputs,
  type Int,
  type Unit,
  type Var,
  Trigger,
  betweenTriggers,
  f32,
  f64,
  select,
  ugen,
  variable,
  when,
} from '../kit.js';
import { isStream } from './items.js';

const INPUTS = ['dur', 'reset', 'doneAction', 'level'] as const;

/** The samples until the next of a stream of durations is up. Fractions carry over; NaN means never. */
class Countdown {
  readonly left: Var<Float>;

  constructor(
    private readonly u: Unit,
    private readonly durations: Input,
    waitsFirst: Bool | boolean,
  ) {
    this.left = u.state(f32);
    u.onStart(() => when(waitsFirst, () => this.left.set(f64(durations.pull()).mul(u.sampleRate))));
  }

  get isUp(): Bool {
    return this.left.le(0);
  }

  get outlastsBlock(): Bool {
    return this.left.le(this.u.length - 1).not();
  }

  extend(position: Int): void {
    this.left.set(this.durations.pull(position).mul(this.u.sampleRate).add(this.left));
  }

  pass(samples: number): void {
    this.left.set(this.left.sub(samples));
  }
}

/** Between two levels the output is `held`, if there is one. Only then does the end of the levels cause the done action. */
function duty(
  u: Unit,
  { dur, reset, doneAction, level }: Inputs<(typeof INPUTS)[number]>,
  waitsFirst: Bool | boolean,
  held?: Var<Float>,
): Float {
  const resting = held ?? f32(0);
  const resetTimer = isStream(reset) ? new Countdown(u, reset, true) : undefined;
  const resetTrigger = new Trigger(u, reset);
  const timer = new Countdown(u, dur, waitsFirst);
  const timers = resetTimer ? [timer, resetTimer] : [timer];
  const restart = () => {
    level.reset();
    dur.reset();
    timer.left.set(0);
  };
  const action = doneAction.get();

  const step = () => {
    const position = u.index.add(1);
    if (resetTimer) {
      const due = () => {
        restart();
        resetTimer.extend(position);
      };
      // In scsynth the sample of a reset does not count, so resets come one sample too far apart.
      when(resetTimer.isUp, due, () => resetTimer.pass(1));
    } else when(resetTrigger.fires(), restart);
    const output = variable(f32, resting);
    when(timer.isUp, () => {
      timer.extend(position);
      const value = level.pull(position);
      when(timer.left.isNaN().or(value.isNaN().and(held !== undefined)), () => u.doneAction(action));
      output.set(select(value.isNaN(), output, value));
      held?.set(output);
    });
    timer.pass(1);
    return output.get();
  };
  return betweenTriggers(u, resetTimer ? [] : [resetTrigger], {
    step,
    mayCoast: () => timers.map((it) => it.outlastsBlock).reduce((all, it) => all.and(it)),
    coast() {
      for (const it of timers) it.pass(u.length);
      const still = resting.get();
      return u.samples(() => still);
    },
  });
}

/** Holds each level. */
export const Duty = ugen('Duty', { rates: 'ar kr', inputs: INPUTS }, (u, inputs) => {
  const held = u.state(f32);
  const output = duty(u, inputs, true, held);
  u.startWith(() => {
    held.set(inputs.level.pull());
    return held;
  });
  return output;
});

/** Gives each level for one sample. */
export const TDuty = ugen(
  'TDuty',
  { rates: 'ar kr', inputs: [...INPUTS, 'gapFirst'], defaults: { gapFirst: 0 } },
  (u, inputs) => {
    u.startWith(() => 0);
    return duty(u, inputs, inputs.gapFirst.ne(0));
  },
);
