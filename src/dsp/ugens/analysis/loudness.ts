/** Loudness in sones: the power in each auditory band, masked, weighed by equal-loudness contours, and summed. */
import {
  type Float,
  type Int,
  exp2,
  f32,
  fast,
  floats,
  i32,
  kernel,
  log10,
  range,
  repeat,
  repeatInVectors,
  select,
  table,
  ugen,
  variable,
} from '../kit.js';
import { BAND_EDGES, CONTOURS, PHONS } from './equal-loudness.js';
import { heldMeasure, readPowers } from './frames.js';

const BANDS = BAND_EDGES.length - 1;
/** The sound pressure, in decibels, of a bin whose power is 1. */
const UNIT_LEVEL = 48.81;
/** Keeps logarithms finite. */
const TRACE = 0.001;

const edges = table('Loudness edges', BANDS + 1, (band) => BAND_EDGES[band]);
const contours = table('Loudness contours', PHONS.length * BANDS, (index) => {
  const row = Math.min(index % BANDS, CONTOURS.length - 1);
  return CONTOURS[row][Math.floor(index / BANDS)];
});

/** Linear between the contours, and nothing below the lowest. */
function phonsOf(decibels: Float, band: Int): Float {
  const levels = PHONS.map((_, contour) =>
    contours()
      .at(band, contour * BANDS)
      .get(),
  );
  const climbed = PHONS.slice(1).map((phons, i) => {
    const share = decibels.sub(levels[i]).div(levels[i + 1].sub(levels[i]));
    return share.clip(0, 1).mul(phons - PHONS[i]);
  });
  return select(decibels.lt(levels[0]), 0, climbed.reduce((sum, step) => sum.add(step)).add(PHONS[0]));
}

/** `remembered` holds each band's phons from frame to frame. */
const sones = kernel('Loudness', [i32, f32, i32, f32, f32], f32, (frame, chain, remembered, smask, tmask) => {
  const { powers, spare: bands } = readPowers(frame, chain, 'asItIs', BAND_EDGES[BANDS]);
  repeat(BANDS, (band) => {
    const [masker, sum] = [variable(f32), variable(f32)];
    range(i32(edges().at(band)), i32(edges().at(band, 1)), 1, (bin) => {
      masker.set(masker.mul(smask).max(powers.at(bin)));
      sum.set(sum.add(masker));
    });
    bands.at(band).set(sum);
  });
  repeatInVectors(BANDS, (band) => {
    const decibels = fast
      .log10(
        bands
          .at(band)
          .mul(10 ** (UNIT_LEVEL / 10))
          .add(TRACE),
      )
      .mul(10);
    const phons = floats(remembered).at(band);
    phons.set(phons.sub(tmask).max(phonsOf(decibels, band)));
    bands.at(band).set(fast.exp(phons.mul(Math.LN10 / 10)).sub(TRACE));
  });
  const intensity = variable(f32, TRACE);
  repeat(BANDS, (band) => intensity.set(intensity.add(bands.at(band))));
  // One sone is 40 phons, and ten more double it.
  return exp2(log10(intensity).sub(4));
});

export const Loudness = ugen(
  'Loudness',
  { rates: 'kr', inputs: ['chain', 'smask', 'tmask'] },
  (u, { chain, smask, tmask }) => {
    const remembered = u.memory(4 * BANDS);
    return heldMeasure(u, chain, 4, () => sones(u.frame, chain, remembered, smask, tmask));
  },
);
