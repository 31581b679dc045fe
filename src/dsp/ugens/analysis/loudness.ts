/** Loudness: sones, from the levels of auditory bands after masking and equal-loudness correction. */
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
import { sum } from './arrays.js';
import { binsOf, onFrame, powersOf } from './bins.js';
import { BAND_EDGES, CONTOURS, PHONS } from './loudness-contours.js';

const BANDS = CONTOURS.length;
const BINS = BAND_EDGES[BANDS];
/** From the power of bins to sound pressure level, as scsynth calibrates it. */
const CALIBRATION = 76032.936;
/** Keeps logarithms finite. */
const TINY = 0.001;

const edges = table('loudness bands', BANDS + 1, (band) => BAND_EDGES[band]);
const contours = table('loudness contours', PHONS.length * BANDS, (index) => {
  return CONTOURS[index % BANDS][Math.floor(index / BANDS)];
});

/** Interpolates between the contours. Below the lowest, nothing is heard. */
function phonsOf(decibels: Float, band: Int): Float {
  const levels = PHONS.map((_, i) =>
    contours()
      .at(band, i * BANDS)
      .get(),
  );
  const gains = PHONS.slice(1).map((phons, i) => {
    const share = decibels.sub(levels[i]).div(levels[i + 1].sub(levels[i]));
    return share.clip(0, 1).mul(phons - PHONS[i]);
  });
  return select(
    decibels.lt(levels[0]),
    0,
    gains.reduce((total, gain) => total.add(gain), f32(PHONS[0])),
  );
}

const sones = kernel('Loudness', [i32, f32, i32, f32, f32], f32, (frame, chain, memory, smask, tmask) => {
  // scsynth does not convert a chain that an earlier unit has left in polar coordinates.
  const bins = binsOf(frame, chain, 'unconverted', BINS);
  const [powers, bands, heard] = [powersOf(bins, BINS), bins.spare, floats(memory)];
  repeat(BANDS, (band) => {
    const [masking, total] = [variable(f32), variable(f32)];
    range(i32(edges().at(band)), i32(edges().at(band, 1)), 1, (bin) => {
      masking.set(masking.mul(smask).max(powers.at(bin)));
      total.set(total.add(masking));
    });
    bands.at(band).set(total);
  });
  repeatInVectors(BANDS, (band) => {
    const decibels = fast.log10(bands.at(band).mul(CALIBRATION).add(TINY)).mul(10);
    const phons = phonsOf(decibels, band).max(heard.at(band).sub(tmask));
    heard.at(band).set(phons);
    bands.at(band).set(fast.exp2(phons.mul(Math.log2(10) / 10)).sub(TINY));
  });
  // One sone is 40 phons, and each 10 more double it.
  return exp2(log10(sum(bands, BANDS).add(TINY)).sub(4));
});

export const Loudness = ugen(
  'Loudness',
  { rates: 'kr', inputs: ['chain', 'smask', 'tmask'] },
  (u, { chain, smask, tmask }) => {
    const [memory, held] = [u.memory(4 * BANDS), u.state(f32)];
    // Unlike its neighbours, it takes what the buffer holds at the start for a frame.
    onFrame(u, chain, () => held.set(sones(u.frame, chain, memory, smask, tmask)));
    return held.get();
  },
);
