/**
 * Normalizer and Limiter: they look ahead by two windows, and move the gain in a straight line through each
 * window, towards what suits the peak of the two to come.
 */
import {
  type Float,
  type Floats,
  type Int,
  type Var,
  broadcast,
  f32,
  f64,
  floats,
  i32,
  lane,
  loopWhile,
  procedure,
  range,
  repeatInVectors,
  select,
  shuffle,
  struct,
  ugen,
  variable,
  vector,
  view,
  when,
} from '../kit.js';
import type { ViewOf } from '../../../memory/target.js';

const Lookahead = struct({
  /** The address of two windows of samples. */
  ring: 'i32',
  window: 'i32',
  /** Where the current window starts in the ring, and how much of it is written. */
  start: 'i32',
  position: 'i32',
  /** Counts up to 2, when the ring is full. */
  windowsDone: 'i32',
  gain: 'f32',
  slope: 'f32',
  peak: 'f32',
  lastPeak: 'f32',
});
type State = ViewOf<typeof Lookahead>;

/**
 * scsynth sums the gain in single precision. After a silence it falls from 100,000, so the sum's rounding is
 * audible. While it stays between two powers of two, though, every addition adds the same rounded step.
 */
function roundedLine(first: Float, slope: Float, count: Int) {
  const second = first.add(slope);
  const step = second.sub(first);
  const beyond = first.add(step.mul(count.add(1)));
  const sameOctave = first.bits().xor(beyond.bits()).shrUnsigned(23).eq(0);
  return { step, exact: sameOctave.and(second.add(slope).sub(second).eq(step)) };
}

/** Plays `count` samples from the ring, puts the input in their place, and notes its peak. */
function pass(state: State, ring: Floats, from: Floats, to: Floats, count: Int): void {
  const play = (at: (samples: Floats) => Var<Float>, gain: Var<Float>, step: Float, peak: Var<Float>) => {
    const sample = at(from).get();
    at(to).set(at(ring).mul(gain));
    at(ring).set(sample);
    gain.set(gain.add(step));
    peak.set(sample.abs().max(peak));
  };
  const [first, slope] = [state.gain.get(), state.slope.get()];
  const { step, exact } = roundedLine(first, slope, count);
  const whole = select(exact, count.and(-4), i32(0));

  const gains = variable(f32, first.add(step.mul(vector(f32(0), f32(1), f32(2), f32(3)))));
  const [stride, peaks] = [broadcast(step.mul(4)), variable(f32, broadcast(state.peak))];
  range(0, whole, 4, (i) => play((samples) => samples.vectorAt(i), gains, stride, peaks));

  const pairs = shuffle(peaks, peaks, [2, 3, 0, 1]).max(peaks);
  const peak = variable(f32, lane(shuffle(pairs, pairs, [1, 0, 3, 2]).max(pairs), 0));
  const gain = variable(f32, select(exact, lane(gains, 0), first));
  range(whole, count, 1, (i) => play((samples) => samples.at(i), gain, slope, peak));
  state.gain.set(gain);
  state.peak.set(peak);
}

function lookahead(name: string, gainFor: (peak: Float, level: Float) => Float) {
  const nextWindow = (state: State, level: Float) => {
    const gain = gainFor(state.peak.max(state.lastPeak), level);
    state.slope.set(gain.sub(state.gain).mul(f32(state.window).divInto(1)));
    state.lastPeak.set(state.peak);
    state.peak.set(0);
    state.position.set(0);
    state.start.set(state.window.sub(state.start));
    state.windowsDone.set(state.windowsDone.add(1).min(2));
  };

  const run = procedure(name, [i32, i32, i32, i32, f32], (address, input, output, length, level) => {
    const state = view(Lookahead, address);
    const done = variable(i32, 0);
    loopWhile(
      () => done.lt(length),
      () => {
        const count = length.sub(done).min(state.window.sub(state.position));
        const [from, to] = [floats(input).from(done), floats(output).from(done)];
        const ring = floats(state.ring).from(state.start.add(state.position));
        // The ring is silenced as it first comes into use, so that a long one does not delay the synth's start.
        when(state.windowsDone.lt(2), () => repeatInVectors(count, (i) => ring.at(i).set(0)));
        pass(state, ring, from, to, count);
        state.position.set(state.position.add(count));
        when(state.position.eq(state.window), () => nextWindow(state, level));
        done.set(done.add(count));
      },
    );
  });

  return ugen(name, { rates: 'ar', inputs: ['input', 'level', 'dur'] }, (u, { input, level, dur }) => {
    const state = u.record(Lookahead);
    const window = () => f64(dur).mul(u.sampleRate).ceil().max(1);
    const ring = u.allocate(() => window().mul(2 * 4));
    u.onStart(() => {
      state.ring.set(ring);
      state.window.set(i32(window()));
      state.gain.set(1);
    });
    const output = u.newSignal();
    run(state.address, u.samplesOf(input).address, output.samples.address, u.length, level);
    u.costs(0.4 * u.blockSize);
    return output;
  });
}

export const Normalizer = lookahead('Normalizer', (peak, level) =>
  select(peak.le(1e-5), level.mul(1e5), level.div(peak)),
);

export const Limiter = lookahead('Limiter', (peak, level) => select(peak.gt(level), level.div(peak), 1));
