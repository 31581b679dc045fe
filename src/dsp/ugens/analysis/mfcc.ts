/** MFCC: the cosine transform of a frame's levels in triangular bands, evenly spaced in mels. */
import { f32, fast, floats, i32, procedure, repeatInVectors, series, ugen } from '../kit.js';
import { matrix } from './arrays.js';
import { bandRate, binsOf, onFrame, powersOf } from './bins.js';

const BANDS = 42;
const FFT_SIZE = 1024;
const BINS = FFT_SIZE / 2;
const [LOWEST_HERTZ, HIGHEST_HERTZ] = [80, 18000];
/** Mels go with the logarithm of the frequency plus this. */
const MEL_CORNER_HERTZ = 700;
/** The power that counts as 0 dB. */
const FLOOR = 1e-5;

function centreBin(band: number): number {
  if (band < 0) return -1;
  const [low, high] = [LOWEST_HERTZ + MEL_CORNER_HERTZ, HIGHEST_HERTZ + MEL_CORNER_HERTZ];
  const hertz = low * (high / low) ** (band / BANDS) - MEL_CORNER_HERTZ;
  return Math.floor((hertz * FFT_SIZE) / bandRate());
}

const melBands = matrix('mel bands', () =>
  Array.from({ length: BANDS }, (_, band) => {
    const [below, centre, above] = [band - 1, band, band + 1].map(centreBin);
    return series(BINS, (bin) =>
      Math.max(0, Math.min((bin - below) / (centre - below), (above - bin) / (above - centre))),
    );
  }),
);

/** A DCT-II without its constant row. */
const cosines = matrix('cepstral cosines', () =>
  Array.from({ length: BANDS }, (_, row) =>
    series(BANDS, (band) => Math.cos((Math.PI / BANDS) * (band + 0.5) * (row + 1))),
  ),
);

const analyse = procedure('MFCC', [i32, f32, i32, i32], (frame, chain, address, count) => {
  const bins = binsOf(frame, chain, 'complex', BINS);
  const [bands, coefficients] = [bins.spare, floats(address)];
  melBands(powersOf(bins, BINS), bands, BANDS);
  repeatInVectors(BANDS, (i) => bands.at(i).set(fast.log10(bands.at(i).div(FLOOR).max(1)).mul(10)));
  cosines(bands, coefficients, count);
  // This brings them roughly between 0 and 1.
  repeatInVectors(count, (i) => coefficients.at(i).set(coefficients.at(i).mul(0.0025).add(0.25)));
});

export const MFCC = ugen('MFCC', { rates: 'kr', inputs: ['chain', 'numcoeff'] }, (u, { chain, numcoeff }) => {
  const count = u.state(i32, () => i32(numcoeff).clip(1, BANDS));
  const coefficients = floats(u.memory(4 * BANDS));
  if (!u.starting) onFrame(u, chain, () => analyse(u.frame, chain, coefficients.address, count));
  return Array.from({ length: u.outputCount }, (_, i) => (i < BANDS ? coefficients.at(i).get() : f32(0)));
});
