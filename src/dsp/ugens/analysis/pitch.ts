/** Pitch: the first strong peak of the autocorrelation, found coarsely, then climbed, then interpolated. */
import { target } from '../../../memory/target.js';
import {
  type Float,
  type Int,
  type View,
  bool,
  breakIf,
  copyBytes,
  f32,
  floats,
  i32,
  kernel,
  loop,
  loopWhile,
  range,
  repeat,
  returnIf,
  select,
  silentFloats,
  struct,
  ugen,
  variable,
  view,
  when,
} from '../kit.js';
import { RunningMedian } from './running-median.js';
import { dotProduct } from './reductions.js';

const LONGEST_PERIOD = 65536;
const LONGEST_MEDIAN = 32;

/** Periods and lags count samples after downsampling. `period` and `clarity` are the last result. */
const SEARCH = {
  shortest: 'i32',
  longest: 'i32',
  lagBits: 'i32',
  ampThreshold: 'f32',
  peakThreshold: 'f32',
  period: 'f32',
  clarity: 'f32',
} as const;
const Search = struct(SEARCH);
type Search = View<typeof SEARCH>;
type Correlation = (lag: Int | number) => Float;

const bitsFor = (count: Int) => count.sub(1).leadingZeros().subFrom(32);

/** The best lag of the first run above the threshold, after the run around zero; or 0. Long lags go in long steps. */
function coarsePeak({ shortest, longest, lagBits }: Search, correlation: Correlation, threshold: Float): Int {
  const lag = variable(i32, 1);
  const step = () => lag.set(lag.add(i32(1).shl(bitsFor(lag).sub(lagBits).max(0))));
  const inRange = () => lag.le(longest);
  loopWhile(inRange, () => {
    breakIf(correlation(lag).lt(threshold));
    step();
  });
  const [best, height] = [variable(i32), variable(f32, threshold)];
  loopWhile(inRange, () => {
    when(lag.ge(shortest), () => {
      const value = correlation(lag);
      breakIf(best.gt(0).and(value.gt(threshold).not()));
      when(value.gt(height), () => {
        best.set(lag);
        height.set(value);
      });
    });
    step();
  });
  return best.get();
}

/** Climbs to the nearest peak, and fits a parabola to it. */
function finePeak(search: Search, correlation: Correlation, start: Int): { period: Float; height: Float } {
  const lag = variable(i32, start);
  const [before, height, after] = [-1, 0, 1].map((side) => variable(f32, correlation(start.add(side))));
  // scsynth does not look past the longest period, unless it has climbed there.
  when(start.eq(search.longest), () => after.set(0));
  const climb = (direction: number, ahead: typeof height, behind: typeof height, limit: Int) =>
    loop(() => {
      breakIf(ahead.gt(height).not().or(lag.eq(limit)));
      lag.set(lag.add(direction));
      behind.set(height);
      height.set(ahead);
      ahead.set(correlation(lag.add(direction)));
    });
  climb(-1, before, after, i32(1));
  climb(1, after, before, search.longest);
  const curvature = height.mul(2).sub(after).sub(before);
  // A flat top gives NaN, which is no pitch.
  const offset = after.sub(before).mul(0.5).div(curvature);
  return { period: offset.add(lag), height };
}

/** Whether the samples have a period. There must be twice the longest of them, and one more. */
const findPeriod = kernel('Pitch', [i32, i32], bool, (address, samples) => {
  const search = view(Search, address);
  const correlation: Correlation = (lag) =>
    dotProduct(samples, floats(samples).from(lag).address, search.longest);
  const audible = variable(bool);
  repeat(search.longest, (i) => {
    audible.set(floats(samples).at(i).abs().ge(search.ampThreshold));
    breakIf(audible);
  });
  returnIf(audible.not(), bool(false));
  const energy = correlation(0);
  returnIf(energy.gt(0).not(), bool(false));
  const lag = coarsePeak(search, correlation, energy.mul(search.peakThreshold));
  returnIf(lag.eq(0), bool(false));
  const { period, height } = finePeak(search, correlation, lag);
  search.period.set(period);
  search.clarity.set(height.div(energy));
  return bool(true);
});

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
  (u, { input, initFreq, execFreq, downSample, ...settings }) => {
    const { blockSize, sampleRate } = target().config;
    const perBlock = input.isAudio ? blockSize : 1;
    const stride = u.state(i32, () => i32(downSample).clip(1, input.isAudio ? blockSize : 2 ** 30));
    const rate = u.state(f32, () => f32(stride).divInto((sampleRate * perBlock) / blockSize));
    const [minFreq, maxFreq] = [u.state(f32, settings.minFreq), u.state(f32, settings.maxFreq)];
    const periodOf = (freq: Float) => i32(rate.div(freq)).clip(0, LONGEST_PERIOD);
    const search = u.record(Search);
    u.onStart(() => {
      search.shortest.set(periodOf(maxFreq));
      search.longest.set(periodOf(minFreq));
      search.lagBits.set(bitsFor(i32(settings.maxBinsPerOctave)));
      search.ampThreshold.set(settings.ampThreshold);
      search.peakThreshold.set(settings.peakThreshold);
    });
    const hop = u.state(i32, () => periodOf(execFreq.min(maxFreq).max(minFreq)).max(blockSize));
    const size = u.state(i32, () => search.longest.shl(1).max(hop));
    const window = silentFloats(u, size.add(1));
    const [filled, position] = [u.state(i32), u.state(i32, () => (input.isAudio ? 0 : stride.sub(1)))];
    const medianLength = u.state(i32, () => i32(settings.median).clip(1, LONGEST_MEDIAN));
    const median = new RunningMedian(u.memory(8 * LONGEST_MEDIAN), medianLength);
    u.onStart(() => median.fill(initFreq));
    const givesClarity = u.state(bool, () => settings.clar.gt(0));
    const [freq, hasFreq] = [u.state(f32, initFreq), u.state(f32)];
    u.startWith(() => [f32(0), f32(0)]);
    u.costs(15 * perBlock);

    const estimate = () => {
      const found = findPeriod(search.address, window.address);
      const heard = rate.div(search.period);
      hasFreq.set(0);
      when(found.and(heard.ge(minFreq)).and(heard.le(maxFreq)), () => {
        median.add(heard);
        freq.set(median.middle.upper);
        hasFreq.set(select(givesClarity, search.clarity, 1));
      });
    };
    const samples = u.samplesOf(input);
    // scsynth reads audio one sample late, and finds zero before the block's first.
    const sampleAt = (i: Int) =>
      perBlock > 1 ? select(i.eq(0), 0, samples.at(i.sub(1).max(0))) : samples.at(0);
    const next = variable(i32, position);
    range(position, perBlock, stride, (i) => {
      window.at(filled).set(sampleAt(i));
      filled.set(filled.add(1));
      next.set(i.add(stride));
      when(filled.eq(size), () => {
        estimate();
        filled.set(size.sub(hop));
        copyBytes(window.address, window.from(hop).address, filled.shl(2));
      });
    });
    position.set(next.sub(perBlock));
    return [freq, hasFreq];
  },
);
