/** Units that hold a value of their input. */
import { Trigger, betweenTriggers, f32, select, ugen, when } from '../kit.js';

/** Samples its input at each trigger. */
export const Latch = ugen('Latch', { rates: 'ar kr', inputs: ['input', 'trig'] }, (u, { input, trig }) => {
  const [trigger, held] = [new Trigger(u, trig), u.state(f32)];
  u.rewindAfterStart();
  return betweenTriggers(u, [trigger], {
    step() {
      when(trigger.fires(), () => held.set(input));
      return held;
    },
    coast: () => held.get(),
  });
});

/** Passes its input while the gate is open. */
export const Gate = ugen('Gate', { rates: 'ar kr', inputs: ['input', 'gate'] }, (u, { input, gate }) => {
  const held = u.state(f32);
  if (gate.isAudio)
    return u.samples(() => {
      held.set(select(gate.gt(0), input, held));
      return held;
    });
  const open = gate.gt(0);
  held.set(select(open, input.pull(u.length), held));
  const last = held.get();
  return u.samples(() => select(open, input, last));
});

/** The value before the last change that was at least `threshold`. */
export const LastValue = ugen(
  'LastValue',
  { rates: 'ar kr', inputs: ['input', 'threshold'] },
  (u, { input, threshold }) => {
    const [earlier, current] = [u.state(f32, input), u.state(f32, input)];
    const least = threshold.get();
    return u.samples(() => {
      when(input.sub(current).abs().ge(least), () => {
        earlier.set(current);
        current.set(input);
      });
      return earlier;
    });
  },
);
