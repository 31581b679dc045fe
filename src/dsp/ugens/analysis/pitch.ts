/** Pitch: the frequency at the first high peak of a signal's autocorrelation. */
import { target } from '../../../memory/target.js';
import { silentFloats } from '../fft/memory.js';
import {
  type Float,
  type Floats,
  type Int,
  type View,
  bool,
  breakIf,
  copyBytes,
  f32,
  floats,
  i32,
  kernel,
  loopWhile,
  procedure,
  repeat,
  repeatInVectors,
  returnIf,
  select,
  struct,
  ugen,
  variable,
  view,
  when,
} from '../kit.js';
import { dot, ranked, remember } from './arrays.js';

/** In samples. It bounds the work of one search. */
const LONGEST_PERIOD = 2 ** 16;
const LONGEST_MEDIAN = 32;

const FOLLOWER = {
  /** Of the samples that are kept. */
  rate: 'f32',
  minFreq: 'f32',
  maxFreq: 'f32',
  shortest: 'i32',
  /** The longest period, which is also how many products each correlation sums. */
  longest: 'i32',
  /** Lags up to 2 to this power are all tried. Each octave above gets as many tries as the last of those. */
  denseOctaves: 'i32',
  ampThreshold: 'f32',
  peakThreshold: 'f32',
  medianLength: 'i32',
  givesClarity: 'i32',
  freq: 'f32',
  hasFreq: 'f32',
} as const;
const Follower = struct(FOLLOWER);

const log2Ceiling = (n: Int) => n.sub(1).leadingZeros().subFrom(32);

const reaches = kernel('reaches', [i32, i32, f32], bool, (samples, count, level) => {
  repeat(count, (i) => returnIf(floats(samples).at(i).abs().ge(level), bool(true)));
  return bool(false);
});

/** The best of the coarse lags in the first stretch above the threshold, after the one around lag 0. It is 0 if there is none. */
function coarsePeak(
  follower: View<typeof FOLLOWER>,
  correlation: (lag: Int) => Float,
  threshold: Float,
): Int {
  const [lag, best, highest] = [variable(i32, 1), variable(i32), variable(f32, threshold)];
  const scan = (visit: () => void) =>
    loopWhile(
      () => lag.le(follower.longest),
      () => {
        visit();
        lag.set(lag.add(i32(1).shl(log2Ceiling(lag).sub(follower.denseOctaves).max(0))));
      },
    );
  scan(() => breakIf(correlation(lag).lt(threshold)));
  scan(() =>
    when(lag.ge(follower.shortest), () => {
      const height = correlation(lag);
      breakIf(best.gt(0).and(height.gt(threshold).not()));
      best.set(select(height.gt(highest), lag, best));
      highest.set(height.max(highest));
    }),
  );
  return best.get();
}

/** Climbs from a lag to the nearest summit, and fits a parabola there. */
function finePeak(start: Int, longest: Int, correlation: (lag: Int) => Float) {
  const lag = variable(i32, start);
  const [before, height, after] = [-1, 0, 1].map((side) => variable(f32, correlation(start.add(side))));
  after.set(select(start.lt(longest), after, 0));
  for (const [direction, ahead, behind, end] of [
    [-1, before, after, 0],
    [1, after, before, longest],
  ] as const) {
    loopWhile(
      () => ahead.gt(height).and(lag.ne(end)),
      () => {
        lag.set(lag.add(direction));
        behind.set(height);
        height.set(ahead);
        ahead.set(correlation(lag.add(direction).abs()));
      },
    );
  }
  const curvature = height.mul(2).sub(after).sub(before);
  return { period: after.sub(before).mul(0.5).div(curvature).add(lag), height };
}

/** `recent` holds the last frequencies that were found. */
const search = procedure('Pitch', [i32, i32, i32], (address, window, recent) => {
  const [follower, samples] = [view(Follower, address), floats(window)];
  const { longest, medianLength } = follower;
  const correlation = (lag: Int) => dot(samples, samples.from(lag), longest);
  follower.hasFreq.set(0);
  returnIf(reaches(window, longest, follower.ampThreshold).not());
  const energy = correlation(i32(0));
  const coarse = coarsePeak(follower, correlation, energy.mul(follower.peakThreshold));
  returnIf(coarse.eq(0));
  const { period, height } = finePeak(coarse, longest, correlation);
  const freq = follower.rate.div(period);
  returnIf(freq.ge(follower.minFreq).and(freq.le(follower.maxFreq)).not());
  remember(floats(recent), medianLength, freq);
  follower.freq.set(ranked(recent, medianLength, medianLength.shr(1)));
  follower.hasFreq.set(select(follower.givesClarity.ne(0), height.div(energy), 1));
});

/**
 * Copies every so many samples of a block. scsynth begins one sample before the block, where the def's first
 * wire has a zero. That is kept, since it draws the period towards multiples of the block size by several cents.
 */
function append(
  block: Floats,
  length: number,
  { skip, stride, taken }: Record<string, Int>,
  to: Floats,
): void {
  const early = Math.min(1, length - 1);
  const all = () => {
    to.at(0).set(0);
    repeatInVectors(length - early, (i) => to.at(i, early).set(block.at(i)));
  };
  when(stride.eq(1), all, () =>
    repeat(taken, (i) => {
      const place = i.mul(stride).add(skip).sub(early);
      to.at(i).set(select(place.lt(0), 0, block.at(place.max(0))));
    }),
  );
}

export const Pitch = ugen(
  'Pitch',
  {
    rates: 'kr',
    inputs: [
      'input',
      'initFreq',
      'minFreq',
      'maxFreq',
      'execFreq',
      'maxBinsPerOctave',
      'median',
      'ampThreshold',
      'peakThreshold',
      'downSample',
      'clar',
    ],
    defaults: { clar: 0 },
  },
  (u, { input, initFreq, minFreq, maxFreq, execFreq, downSample, ...settings }) => {
    const { blockSize, sampleRate } = target().config;
    const arriving = input.isAudio ? blockSize : 1;
    const [follower, recent] = [u.record(Follower), u.memory(4 * LONGEST_MEDIAN)];
    const stride = u.state(i32, () => i32(downSample).clip(1, input.isAudio ? blockSize : 2 ** 30));
    const periodOf = (freq: Float) => i32(follower.rate.div(freq)).clip(0, LONGEST_PERIOD);
    u.onStart(() => {
      follower.rate.set(f32(stride).divInto((sampleRate * arriving) / blockSize));
      follower.minFreq.set(minFreq);
      follower.maxFreq.set(maxFreq);
      follower.shortest.set(periodOf(maxFreq));
      follower.longest.set(periodOf(minFreq));
      follower.denseOctaves.set(log2Ceiling(i32(settings.maxBinsPerOctave)));
      follower.ampThreshold.set(settings.ampThreshold);
      follower.peakThreshold.set(settings.peakThreshold);
      follower.medianLength.set(i32(settings.median).clip(1, LONGEST_MEDIAN));
      follower.givesClarity.set(i32(settings.clar.gt(0)));
      follower.freq.set(initFreq);
      repeat(LONGEST_MEDIAN, (i) => floats(recent).at(i).set(initFreq));
    });
    // No hop is shorter than a block, so a block holds one search at most.
    const hop = u.state(i32, () => periodOf(execFreq.clip(minFreq, maxFreq)).max(blockSize));
    const size = u.state(i32, () => follower.longest.shl(1).max(hop));
    const window = silentFloats(u, size.add(blockSize + 1));
    const filled = u.state(i32);
    const skip = u.state(i32, () => (input.isAudio ? 0 : stride.sub(1)));
    u.startWith(() => [f32(0), f32(0)]);
    u.costs(10 * arriving);

    const samples = input.isAudio ? u.samplesOf(input) : u.arrayOf([input]);
    const taken = stride
      .sub(skip)
      .add(arriving - 1)
      .div(stride);
    append(samples, arriving, { skip, stride, taken }, window.from(filled));
    skip.set(skip.add(taken.mul(stride)).sub(arriving));
    filled.set(filled.add(taken));
    when(filled.ge(size), () => {
      search(follower.address, window.address, recent);
      filled.set(filled.sub(hop));
      copyBytes(window.address, window.from(hop).address, filled.shl(2));
    });
    return [follower.freq.get(), follower.hasFreq.get()];
  },
);
