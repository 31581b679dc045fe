import {
  acos,
  asin,
  atan,
  cos,
  exp,
  exp2,
  log,
  log10,
  log2,
  pow,
  sin,
  tan,
  tanh,
} from '../../dsp/math/fast.js';

/** Listed one by one, so that what the core adds does not become a promise to plug-ins. */
export const fast = Object.freeze({
  acos,
  asin,
  atan,
  cos,
  exp,
  exp2,
  log,
  log10,
  log2,
  pow,
  sin,
  tan,
  tanh,
});
