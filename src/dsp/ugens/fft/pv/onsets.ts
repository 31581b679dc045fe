/** Onset detectors. Each weighs some measures of spectral change, and gives a block of ones above a threshold. */
import { target } from '../../../../memory/target.js';
import {
  type Float,
  type Floats,
  type Int,
  f32,
  f64,
  findBuffer,
  floats,
  i32,
  kernel,
  lockBuffer,
  log2,
  repeat,
  select,
  silentFloats,
  ugen,
  variable,
  when,
} from '../../kit.js';
import { hasFrame, usesChains } from '../../../vocabulary/spectral/chain.js';
import { convert, spectrumIn } from '../../../vocabulary/spectral/coordinates.js';

/** Sums terms of each bin's magnitude, its magnitude in the last frame, and its index. */
type Sums = (terms: (magnitude: Float, before: Float, index: Int) => Float[]) => Float[];

/** `remembered` holds a float for each weight, from frame to frame. */
type Measures = (sums: Sums, count: Int, remembered: Floats) => Float[];

/** More than any detector has. */
const MOST_TERMS = 8;

function detector(name: string, weights: readonly string[], measures: Measures, firstRemembered = 0) {
  const params = [i32, f32, i32, i32, i32, ...weights.map(() => f32)] as const;
  const strengthOf = kernel(name, params, f32, (frame, chain, count, magnitudes, remembered, ...factors) => {
    const buffer = findBuffer(frame, chain);
    const spectrum = spectrumIn(buffer);
    const sums: Sums = (terms) => {
      const totals = Array.from({ length: MOST_TERMS }, () => variable(f32));
      repeat(count, (index) => {
        const [magnitude, before] = [spectrum.bin(index)[0].get(), floats(magnitudes).at(index)];
        terms(magnitude, before.get(), index).forEach((term, i) => totals[i].set(totals[i].add(term)));
        before.set(magnitude);
      });
      return totals;
    };
    const strength = variable(f32, NaN);
    lockBuffer(buffer, 'write', () =>
      when(buffer.samples.shr(1).sub(1).eq(count), () => {
        convert(buffer, 'polar');
        const weighted = measures(sums, count, floats(remembered)).map((measure, i) =>
          measure.mul(factors[i]),
        );
        strength.set(weighted.reduce((sum, term) => sum.add(term)));
      }),
    );
    return strength;
  });

  return ugen(name, { rates: 'ar', inputs: ['chain', ...weights, 'threshold', 'wait'] }, (u, inputs) => {
    const { chain, threshold, wait } = inputs;
    usesChains(u, chain);
    const count = u.state(i32, () => spectrumIn(findBuffer(u.frame, chain)).count.max(0));
    const [magnitudes, remembered] = [silentFloats(u, count), u.memory(4 * weights.length)];
    const resting = u.state(i32);
    u.onStart(() => floats(remembered).at(0).set(firstRemembered));
    u.startWith(() => 0);
    u.costs(5 * u.blockSize);

    const output = variable(f32);
    resting.set(resting.sub(u.blockSize).max(0));
    when(hasFrame(chain), () => {
      const factors = weights.map((weight) => inputs[weight]);
      const strength = strengthOf(u.frame, chain, count, magnitudes.address, remembered, ...factors);
      when(strength.gt(threshold).and(resting.eq(0)), () => {
        output.set(1);
        resting.set(i32(f64(wait).mul(target().config.sampleRate)).max(u.blockSize).sub(u.blockSize));
      });
    });
    return output.get();
  });
}

/** The changes in centroid, high-frequency energy, high-frequency content and flux. */
export const PV_JensenAndersen = detector(
  'PV_JensenAndersen',
  ['centroid', 'energy', 'content', 'flux'],
  (sums, count, remembered) => {
    const [total, moment, high, secondMoment, flux] = sums((magnitude, before, index) => {
      const harmonic = f32(index.add(1));
      // scsynth means to count from 4 kHz up, but rounds that to the first bin.
      const isHigh = index.gt(count.mul(Math.trunc(4000 / target().config.sampleRate)));
      return [
        magnitude,
        harmonic.mul(magnitude),
        select(isHigh, magnitude, 0),
        harmonic.squared().mul(magnitude),
        magnitude.sub(before).abs(),
      ];
    });
    const perBin = f32(count).divInto(1);
    return [moment.div(total), high, secondMoment.mul(perBin).mul(perBin), flux].map((sum, i) => {
      const feature = sum.mul(perBin);
      const change = feature.sub(remembered.at(i));
      remembered.at(i).set(feature);
      return change;
    });
  },
);

const FLOOR = 0.0001;

/** Hainsworth's mean rise of the bins in octaves of level, and Foote's cosine distance between frames. */
export const PV_HainsworthFoote = detector(
  'PV_HainsworthFoote',
  ['hainsworth', 'foote'],
  (sums, count, remembered) => {
    // scsynth takes the bins to reach up to the sample rate, so the band is really half as high.
    const [low, high] = [30, 5000].map((hertz) => i32(f64(count).mul(hertz / target().config.sampleRate)));
    const [rise, energy, overlap] = sums((magnitude, before, index) => {
      const octaves = variable(f32);
      when(index.ge(low).and(index.lt(high)), () =>
        octaves.set(log2(magnitude.div(before.max(FLOOR))).max(0)),
      );
      return [octaves.get(), magnitude.squared(), magnitude.mul(before)];
    });
    const energyBefore = remembered.at(0);
    const scale = energy.sqrt().mul(energyBefore.sqrt()).max(FLOOR);
    energyBefore.set(energy);
    return [rise.div(high.sub(low)), overlap.div(scale).subFrom(1)];
  },
  1,
);
