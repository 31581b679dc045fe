/** Units that count down from a trigger, and ignore further triggers meanwhile. */
import {
  type Bool,
  type Float,
  type Input,
  Trigger,
  type Unit,
  betweenTriggers,
  bool,
  f32,
  f64,
  select,
  ugen,
  when,
} from '../kit.js';

const DECLARATION = { rates: 'ar kr', inputs: ['input', 'duration'] } as const;

/** In double precision, which can count for longer than an integer. */
const samplesIn = (u: Unit, seconds: Float): Float => f64(seconds.mul(u.sampleRate).add(0.5).trunc());

/** What a countdown puts out, from the samples that remain before and after a step, and whether it starts now. */
type Readout = (before: Float, after: Float, starts: Bool) => Float;

function countdown(u: Unit, input: Input, length: Float, readout: Readout): Float {
  const [trigger, remaining] = [new Trigger(u, input), u.state(f64)];
  const count = (samples: number, fires: Bool) => {
    const before = remaining.get();
    const starts = fires.and(before.eq(0));
    remaining.set(select(starts, length.max(1), before.sub(samples).max(0)));
    return readout(before, remaining.get(), starts);
  };
  return betweenTriggers(u, [trigger], {
    step: () => count(1, trigger.fires()),
    mayCoast: () => remaining.eq(0).or(remaining.gt(u.length)),
    coast: () => count(u.length, bool(false)),
  });
}

function timedGate(name: string, heightOf: (trigger: Float) => Float) {
  return ugen(name, DECLARATION, (u, { input, duration }) => {
    const [height, samples] = [u.state(f32), samplesIn(u, duration)];
    // As in scsynth, a negative duration never ends.
    return countdown(u, input, select(samples.lt(0), Infinity, samples), (_, remaining, starts) => {
      when(starts, () => height.set(heightOf(input)));
      return select(remaining.gt(0), height, 0);
    });
  });
}

export const Trig1 = timedGate('Trig1', () => f32(1));
export const Trig = timedGate('Trig', (trigger) => trigger);

export const TDelay = ugen('TDelay', DECLARATION, (u, { input, duration }) => {
  const samples = samplesIn(u, duration);
  // As in scsynth, an infinite delay takes one sample.
  return countdown(u, input, select(samples.lt(Infinity), samples, 1), (remaining) => f32(remaining.eq(1)));
});
