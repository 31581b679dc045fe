/** SpecCentroid, SpecFlatness and SpecPcile: statistics of a frame's magnitudes. */
import { target } from '../../../memory/target.js';
import {
  type Float,
  type Int,
  bool,
  exp2,
  f32,
  fast,
  i32,
  kernel,
  range,
  repeat,
  repeatInVectors,
  returnIf,
  select,
  ugen,
  variable,
  when,
} from '../kit.js';
import { sum } from './arrays.js';
import { binsOf, heldBetweenFrames, powersOf } from './bins.js';

function magnitudesOf(frame: Int, chain: Float) {
  const bins = binsOf(frame, chain, 'complex');
  return { ...bins, magnitudes: powersOf(bins, bins.count, (power) => power.sqrt()) };
}

function statistic(name: string, measure: (frame: Int, chain: Float) => Float) {
  const ofFrame = kernel(name, [i32, f32], f32, measure);
  return ugen(name, { rates: 'kr', inputs: ['chain'] }, (u, { chain }) =>
    heldBetweenFrames(u, chain, () => ofFrame(u.frame, chain)),
  );
}

/** The mean frequency, without DC. */
export const SpecCentroid = statistic('SpecCentroid', (frame, chain) => {
  const { parts, spare: moments, count, size } = binsOf(frame, chain, 'polar');
  const [magnitudes] = parts;
  repeatInVectors(count, (bin) => {
    const magnitude = magnitudes.at(bin).abs();
    magnitudes.at(bin).set(magnitude);
    moments.at(bin).set(magnitude.mul(bin));
  });
  const total = sum(magnitudes.from(1), count.sub(1));
  const binWidth = f32(size).divInto(target().config.sampleRate);
  return select(total.eq(0), 0, sum(moments, count).div(total).mul(binWidth));
});

const FLATNESS_OF_SILENCE = 0.8;

/** The geometric mean over the arithmetic mean. As in scsynth, an empty bin counts as 1 in the former, unless it is at an end. */
export const SpecFlatness = statistic('SpecFlatness', (frame, chain) => {
  const { magnitudes, spare: logarithms, count } = magnitudesOf(frame, chain);
  repeatInVectors(count, (bin) =>
    logarithms.at(bin).set(select(magnitudes.at(bin).eq(0), 0, fast.log2(magnitudes.at(bin)))),
  );
  const mean = sum(magnitudes, count).div(count);
  const hasEmptyEnd = magnitudes
    .at(0)
    .min(magnitudes.at(count.sub(1)))
    .eq(0);
  const geometricMean = select(hasEmptyEnd, 0, exp2(sum(logarithms, count).div(count)));
  return select(mean.eq(0), FLATNESS_OF_SILENCE, geometricMean.div(mean));
});

/** It is 0 if only Nyquist makes up the fraction. */
const percentile = kernel(
  'SpecPcile',
  [i32, f32, f32, bool, bool],
  f32,
  (frame, chain, fraction, interpolates, inBins) => {
    const { magnitudes, spare: upTo, count } = magnitudesOf(frame, chain);
    const total = variable(f32);
    repeat(count, (bin) => {
      total.set(total.add(magnitudes.at(bin)));
      upTo.at(bin).set(total);
    });
    const wanted = total.mul(fraction);
    // scsynth divides the range by the number of bins, which is one more than the steps between them.
    const binWidth = f32(count).divInto(target().config.sampleRate / 2);
    range(1, count.sub(1), 1, (bin) =>
      when(upTo.at(bin).lt(wanted).not(), () => {
        const excess = upTo
          .at(bin)
          .sub(wanted)
          .div(upTo.at(bin).sub(upTo.at(bin.sub(1))));
        const shift = select(interpolates.and(bin.gt(1)), excess, 0);
        // scsynth's bin numbers begin above DC, and are interpolated the wrong way.
        returnIf(true, select(inBins, shift.add(bin.sub(1)), shift.subFrom(bin).mul(binWidth)));
      }),
    );
    return f32(0);
  },
);

/** The frequency below which a fraction of the magnitudes' sum lies. */
export const SpecPcile = ugen(
  'SpecPcile',
  { rates: 'kr', inputs: ['chain', 'fraction', 'interpolate', 'binout'], defaults: { binout: 0 } },
  (u, { chain, fraction, interpolate, binout }) => {
    const [interpolates, inBins] = [u.state(bool, interpolate.gt(0)), u.state(bool, binout.gt(0))];
    return heldBetweenFrames(u, chain, () => percentile(u.frame, chain, fraction, interpolates, inBins));
  },
);
