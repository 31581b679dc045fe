/** Units that count triggers, or remember them. */
import {
  type Float,
  Trigger,
  type Unit,
  betweenTriggers,
  f32,
  i32,
  select,
  ugen,
  when,
  wrapInt,
} from '../kit.js';

/** The output of a unit whose value changes only at triggers. */
function heldBetween(u: Unit, triggers: Trigger[], value: Float, step: () => void): Float {
  return betweenTriggers(u, triggers, {
    step() {
      step();
      return value;
    },
    coast: () => value.get(),
  });
}

export const PulseCount = ugen(
  'PulseCount',
  { rates: 'ar kr', inputs: ['trig', 'reset'] },
  (u, { trig, reset }) => {
    const [counts, resets, count] = [new Trigger(u, trig), new Trigger(u, reset), u.state(f32)];
    return heldBetween(u, [counts, resets], count, () =>
      count.set(select(resets.fires(), 0, count.add(f32(counts.fires())))),
    );
  },
);

/** Steps through the whole numbers from `min` to `max`, and round again. */
export const Stepper = ugen(
  'Stepper',
  { rates: 'ar kr', inputs: ['trig', 'reset', 'min', 'max', 'step', 'resetValue'] },
  (u, { trig, reset, min, max, step, resetValue }) => {
    const [low, high, stride, first] = [min, max, step, resetValue].map((input) => i32(input));
    const [steps, resets, value] = [new Trigger(u, trig), new Trigger(u, reset), u.state(f32, first)];
    return heldBetween(u, [steps, resets], value, () => {
      const [stepping, resetting] = [steps.fires(), resets.fires()];
      when(stepping.or(resetting), () =>
        value.set(wrapInt(select(resetting, first, i32(value).add(stride)), low, high)),
      );
    });
  },
);

/** Passes on one trigger in every `divisor`. */
export const PulseDivider = ugen(
  'PulseDivider',
  { rates: 'ar kr', inputs: ['trig', 'divisor', 'start'] },
  (u, { trig, divisor, start }) => {
    const [trigger, count] = [new Trigger(u, trig), u.state(i32, i32(start.add(0.5).floor()))];
    const period = i32(divisor);
    return betweenTriggers(u, [trigger], {
      step() {
        const fires = trigger.fires();
        const counted = count.add(i32(fires));
        const due = fires.and(counted.ge(period));
        count.set(select(due, 0, counted));
        return f32(due);
      },
      coast: () => f32(0),
    });
  },
);

export const ToggleFF = ugen('ToggleFF', { rates: 'ar kr', inputs: ['trig'] }, (u, { trig }) => {
  const [trigger, level] = [new Trigger(u, trig), u.state(f32)];
  u.startWith(() => 0);
  return heldBetween(u, [trigger], level, () => when(trigger.fires(), () => level.set(level.subFrom(1))));
});

/** When both fire at once, the reset wins. */
export const SetResetFF = ugen(
  'SetResetFF',
  { rates: 'ar kr', inputs: ['trig', 'reset'] },
  (u, { trig, reset }) => {
    const [sets, resets, level] = [new Trigger(u, trig), new Trigger(u, reset), u.state(f32)];
    return heldBetween(u, [sets, resets], level, () =>
      level.set(select(resets.fires(), 0, select(sets.fires(), 1, level))),
    );
  },
);
