import { type Float, f64, select } from '../../wasm/index.js';
import type { Unit } from '../builder/unit.js';
import { exp } from '../math/index.js';

/** The factor per sample that leaves `remainder` of a level after `time` seconds: by default, -60 dB. */
export const decayFactor = (u: Unit, time: Float, remainder = 0.001) =>
  select(time.eq(0), 0, exp(f64(time).mul(u.sampleRate).divInto(Math.log(remainder))));
