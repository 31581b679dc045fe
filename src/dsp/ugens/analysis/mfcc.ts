/** Mel-frequency cepstral coefficients: the cosine transform of the levels in triangular bands. */
import { target } from '../../../memory/target.js';
import { f32, fast, floats, i32, procedure, repeat, repeatInVectors, table, ugen, when } from '../kit.js';
import { hasFrame, usesChains } from '../../vocabulary/spectral/chain.js';
import { nominalRate, readPowers } from './frames.js';
import { dotProduct } from './reductions.js';

const BANDS = 42;
const FFT_SIZE = 1024;
const [LOWEST_HERTZ, HIGHEST_HERTZ] = [80, 18000];
const MEL_CORNER_HERTZ = 700;
const QUIETEST_POWER = 1e-5;

/** The bin at which a band peaks, and at which its neighbours end. Equal steps of mels lie between them. */
function peakOf(band: number): number {
  if (band < 0) return -1;
  const [low, high] = [LOWEST_HERTZ + MEL_CORNER_HERTZ, HIGHEST_HERTZ + MEL_CORNER_HERTZ];
  const hertz = Math.fround(low * (high / low) ** (band / BANDS) - MEL_CORNER_HERTZ);
  return Math.floor((hertz * FFT_SIZE) / nominalRate());
}

const WIDEST_BAND = 64;

const firstBins = table('MFCC first bins', BANDS, (band) => peakOf(band - 1) + 1);
const widths = table('MFCC widths', BANDS, (band) => peakOf(band + 1) - peakOf(band - 1) - 1);
const triangles = table('MFCC triangles', BANDS * WIDEST_BAND, (index) => {
  const [start, peak, end] = [-1, 0, 1].map((side) => peakOf(Math.floor(index / WIDEST_BAND) + side));
  const bin = start + 1 + (index % WIDEST_BAND);
  return Math.min((bin - start) / (peak - start), (end - bin) / (end - peak));
});

/** The DCT-II without its constant row. */
const cosines = table('MFCC cosines', BANDS * BANDS, (index) =>
  Math.cos((Math.PI * (Math.floor(index / BANDS) + 1) * ((index % BANDS) + 0.5)) / BANDS),
);

const cepstrum = procedure('MFCC', [i32, f32, i32, i32], (frame, chain, coefficients, count) => {
  const { powers, spare: levels } = readPowers(frame, chain, 'complex', FFT_SIZE / 2);
  repeat(BANDS, (band) => {
    const [bins, weights] = [powers.from(i32(firstBins().at(band))), triangles().from(band.mul(WIDEST_BAND))];
    levels.at(band).set(dotProduct(bins.address, weights.address, i32(widths().at(band))));
  });
  // In hundreds of decibels above the floor.
  repeatInVectors(BANDS, (band) =>
    levels.at(band).set(fast.log10(levels.at(band).div(QUIETEST_POWER).max(1)).mul(0.1)),
  );
  repeat(count, (row) => {
    const sum = dotProduct(levels.address, cosines().from(row.mul(BANDS)).address, BANDS);
    floats(coefficients).at(row).set(sum.add(1).mul(0.25));
  });
});

export const MFCC = ugen('MFCC', { rates: 'kr', inputs: ['chain', 'numcoeff'] }, (u, { chain, numcoeff }) => {
  usesChains(u, chain);
  u.costs(3 * target().config.blockSize);
  const count = u.state(i32, () => i32(numcoeff).clip(1, BANDS));
  const coefficients = floats(u.memory(4 * Math.max(BANDS, u.outputCount)));
  if (!u.starting) when(hasFrame(chain), () => cepstrum(u.frame, chain, coefficients.address, count));
  return Array.from({ length: u.outputCount }, (_, i) => coefficients.at(i).get());
});
