import * as all from '../../dsp/math/fast.js';

/** Listed one by one, so that what the core adds does not become a promise to plug-ins. */
const NAMES = 'acos asin atan cos exp exp2 log log10 log2 pow sin tan tanh'.split(' ');

export const fast = Object.freeze(
  Object.fromEntries(Object.entries(all).filter(([name]) => NAMES.includes(name))),
);
