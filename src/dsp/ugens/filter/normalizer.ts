/**
 * Normalizer and Limiter: they look ahead by two windows, and move the gain in a straight line through each
 * window, towards what suits the peak of the two to come.
 */
import {
  type Float,
  type Floats,
  type Int,
  broadcast,
  f32,
  f64,
  floats,
  i32,
  lane,
  loopWhile,
  procedure,
  range,
  repeat,
  repeatInVectors,
  select,
  shuffle,
  struct,
  ugen,
  variable,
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

function peakOf(samples: Floats, count: Int, floor: Float): Float {
  const whole = count.and(-4);
  const peaks = variable(f32, broadcast(floor));
  range(0, whole, 4, (i) => peaks.set(samples.vectorAt(i).abs().max(peaks)));
  const pairs = shuffle(peaks, peaks, [2, 3, 0, 1]).max(peaks);
  const peak = variable(f32, lane(pairs, 0).max(lane(pairs, 1)));
  range(whole, count, 1, (i) => peak.set(samples.at(i).abs().max(peak)));
  return peak;
}

/**
 * Plays `count` samples at a gain that scsynth sums in single precision. After a silence the gain falls from
 * 100,000, so the sum's rounding is audible. Between two powers of two, though, every addition rounds alike.
 */
function amplify(state: State, from: Floats, to: Floats, count: Int): void {
  const [first, slope] = [state.gain.get(), state.slope.get()];
  const second = first.add(slope);
  const step = second.sub(first);
  const gainAt = (i: Int) => first.add(step.mul(i));
  const sameOctave = first
    .bits()
    .xor(gainAt(count.add(1)).bits())
    .shrUnsigned(23)
    .eq(0);
  const play = (i: Int, gain: Float) => to.at(i).set(from.at(i).mul(gain));
  when(
    sameOctave.and(second.add(slope).sub(second).eq(step)),
    () => {
      repeatInVectors(count, (i) => play(i, gainAt(i)));
      state.gain.set(gainAt(count));
    },
    () => {
      const gain = variable(f32, first);
      repeat(count, (i) => {
        play(i, gain);
        gain.set(gain.add(slope));
      });
      state.gain.set(gain);
    },
  );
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
        amplify(state, ring, to, count);
        repeatInVectors(count, (i) => ring.at(i).set(from.at(i)));
        state.peak.set(peakOf(from, count, state.peak));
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
