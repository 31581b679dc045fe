/** Sines from a ringing filter without loss. */
import {
  type Float,
  type Var,
  cos,
  f32,
  f64,
  i32,
  radiansPerSample,
  select,
  sin,
  truncated,
  ugen,
  when,
} from '../kit.js';

const FREE_SELF = 2;

function ring(feedback: Float, y1: Var<Float>, y2: Var<Float>): Float {
  const y0 = feedback.mul(y1).sub(y2);
  y2.set(y1);
  y1.set(y0);
  return y0;
}

/** Its amplitude changes with its frequency. */
export const FSinOsc = ugen(
  'FSinOsc',
  { rates: 'ar kr', inputs: ['freq', 'iphase'] },
  (u, { freq, iphase }) => {
    // Only the first frequency is taken in single precision.
    const [feedback] = u.memo([freq], () => {
      const w = radiansPerSample(u, freq);
      return [f64(cos(u.starting || freq.isFixed ? f32(w) : w)).mul(2)];
    });
    const [y1, y2] = [1, 2].map((ago) =>
      u.state(f64, () => sin(iphase.sub(f32(radiansPerSample(u, freq)).mul(ago)))),
    );
    u.rewindAfterStart();
    return u.samples(() => ring(feedback, y1, y2));
  },
);

/** One grain of a sine under a parabola. It frees its synth. */
export const PSinGrain = ugen(
  'PSinGrain',
  { rates: 'ar', inputs: ['freq', 'dur', 'amp'] },
  (u, { freq, dur, amp }) => {
    const w = () => f32(radiansPerSample(u, freq));
    const length = () => f32(f64(dur).mul(u.sampleRate));
    const pace = () => length().divInto(1);
    const feedback = u.state(f32, () => cos(w()).mul(2));
    const [y1, y2] = [1, 2].map((ago) => u.state(f32, () => sin(w().mul(-ago)).mul(amp)));
    const level = u.state(f32);
    const slope = u.state(f32, () => pace().sub(pace().squared()).mul(4));
    const curve = u.state(f32, () => pace().squared().mul(-8));
    const remaining = u.state(i32, () => truncated(f64(length()).add(0.5)).max(0));
    u.startWith(() => 0);

    const left = remaining.get();
    const output = u.samples(() => {
      const sample = select(u.index.lt(left), ring(feedback, y1, y2).mul(level), 0);
      level.set(level.add(slope));
      slope.set(slope.add(curve));
      return sample;
    });
    remaining.set(left.sub(u.length).max(0));
    when(left.gt(0).and(remaining.eq(0)), () => u.doneAction(f32(FREE_SELF)));
    return output;
  },
);
