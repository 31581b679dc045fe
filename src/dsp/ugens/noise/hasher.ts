/** Noise from the bits of a signal. */
import { Random, i32, truncated, ugen } from '../kit.js';
import { hash } from './hash.js';

/** A number from -1 to 1 that looks random, but is always the same for the same input. */
export const Hasher = ugen('Hasher', { rates: 'ar kr', inputs: ['input'] }, (u, { input }) =>
  u.samples(() => new Random(() => hash(input.bits())).bipolar()),
);

const FRACTION_BITS = 23;

/** Keeps only the first bits of each sample's fraction. */
export const MantissaMask = ugen(
  'MantissaMask',
  { rates: 'ar kr', inputs: ['input', 'bits'] },
  (u, { input, bits }) => {
    const mask = i32(-1).shl(truncated(bits).subFrom(FRACTION_BITS));
    return u.samples(() => input.bits().and(mask).asFloat());
  },
);
