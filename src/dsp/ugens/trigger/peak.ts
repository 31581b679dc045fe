/** Units that follow the extremes of a signal. */
import { target } from '../../../memory/target.js';
import {
  type Float,
  type Inputs,
  type Unit,
  broadcast,
  f32,
  floats,
  i32,
  kernel,
  lane,
  range,
  rising,
  select,
  ugen,
  variable,
  when,
  flushed,
} from '../kit.js';

const DECLARATION = { rates: 'ar kr', inputs: ['input', 'trig'] } as const;

type Contest = (sample: Float, best: Float) => Float;
const greater: Contest = (sample, best) => sample.max(best);
const lesser: Contest = (sample, best) => sample.min(best);

/**
 * A trigger starts the search afresh from the sample that was just put out. A trigger that is not
 * audio does so from the last sample of its block.
 */
function runningExtreme(
  u: Unit,
  { input, trig }: Inputs<'input' | 'trig'>,
  better: Contest,
  measure = (x: Float) => x,
): Float {
  const [resets, best] = [rising(u, trig), u.state(f32, input)];
  u.startWith(() => input);
  const output = u.samples(() => {
    const sample = measure(input);
    const extreme = better(sample, best);
    best.set(trig.isAudio ? select(resets(), sample, extreme) : extreme);
    return extreme;
  });
  if (trig.rate === 'control') when(resets(), () => best.set(measure(input.pull(u.length))));
  return output;
}

export const RunningMax = ugen('RunningMax', DECLARATION, (u, inputs) => runningExtreme(u, inputs, greater));
export const RunningMin = ugen('RunningMin', DECLARATION, (u, inputs) => runningExtreme(u, inputs, lesser));

const peakOfBlock = kernel('peakOfBlock', [i32], f32, (address) => {
  const { blockSize } = target().config;
  const [samples, inVectors, peaks] = [floats(address), blockSize & -4, variable(f32, broadcast(f32(0)))];
  range(0, inVectors, 4, (i) => peaks.set(samples.vectorAt(i).abs().max(peaks)));
  range(inVectors, blockSize, 1, (i) => peaks.set(samples.at(i).abs().max(peaks)));
  return [0, 1, 2, 3].map((i) => lane(peaks.get(), i)).reduce(greater);
});

/** At control rate, Peak still hears every sample of an audio input. */
function peakOverBlocks(u: Unit, { input, trig }: Inputs<'input' | 'trig'>): Float {
  const [resets, best] = [rising(u, trig), u.state(f32, input)];
  u.startWith(() => input);
  const latest = peakOfBlock(u.samplesOf(input).address);
  const peak = latest.max(best);
  if (trig.isAudio) {
    u.samples(() => best.set(select(resets(), input.abs(), input.abs().max(best))), { audioRate: true });
    return peak;
  }
  // scsynth's vector code resets after the block, and its plain code before.
  const { blockSize } = target().config;
  const resetsAfter = blockSize % 16 === 0;
  best.set(select(resets().and(!trig.isFixed), resetsAfter ? input.pull(blockSize).abs() : latest, peak));
  return resetsAfter ? peak : best;
}

export const Peak = ugen('Peak', DECLARATION, (u, inputs) =>
  u.rate !== 'audio' && inputs.input.isAudio
    ? peakOverBlocks(u, inputs)
    : runningExtreme(u, inputs, greater, (x) => x.abs()),
);

/** Rises at once with the signal's size, and falls by the factor `decay` in each sample. */
export const PeakFollower = ugen(
  'PeakFollower',
  { rates: 'ar kr', inputs: ['input', 'decay'] },
  (u, { input, decay }) => {
    const [level, factor] = [u.state(f32, input), u.state(f32, decay)];
    u.startWith(() => input);
    // scsynth's ramp starts at the new decay in place of the old one, and moves only while the level falls.
    const slope = decay.sub(factor).mul(1 / u.length);
    factor.set(decay);
    return u.samples(() => {
      const size = input.abs();
      const falls = size.ge(level).not();
      level.set(flushed(select(falls, size.add(factor.mul(level.sub(size))), size)));
      if (!decay.isFixed) factor.set(factor.add(select(falls, slope, 0)));
      return level;
    });
  },
);
