/** Units that measure the time between triggers, to a fraction of a sample. */
import { type Float, type Input, Trigger, type Unit, betweenTriggers, f32, f64, ugen, when } from '../kit.js';

/** Where the line between two samples crosses zero: from 0 at the first to 1 at the second. */
export const crossing = (before: Float, now: Float): Float => before.neg().div(now.sub(before));

/** Holds `measure` of the last period, in samples. Triggers that come within `deadSamples` are ignored. */
function periodMeter(u: Unit, input: Input, deadSamples: number, measure: (samples: Float) => Float): Float {
  const trigger = new Trigger(u, input, input);
  const [elapsed, lastFraction, result] = [u.state(f64), u.state(f32), u.state(f32)];
  u.startWith(() => 0);
  return betweenTriggers(u, [trigger], {
    step() {
      const before = trigger.previous.get();
      elapsed.set(elapsed.add(1));
      when(trigger.fires().and(elapsed.gt(deadSamples)), () => {
        const fraction = crossing(before, input);
        result.set(measure(fraction.add(f32(elapsed)).sub(lastFraction)));
        lastFraction.set(fraction);
        elapsed.set(0);
      });
      return result;
    },
    coast() {
      elapsed.set(elapsed.add(u.length));
      return result.get();
    },
  });
}

export const Timer = ugen('Timer', { rates: 'ar kr', inputs: ['trig'] }, (u, { trig }) =>
  periodMeter(u, trig, 0, (samples) => samples.div(u.sampleRate)),
);

export const ZeroCrossing = ugen('ZeroCrossing', { rates: 'ar kr', inputs: ['input'] }, (u, { input }) =>
  periodMeter(u, input, 4, (samples) => samples.divInto(u.sampleRate)),
);
