/**
 * Functions for audio signals: computed in single precision, four times cheaper in a vector loop than
 * the exact ones, and off by up to 1e-6. Do not make a steady frequency with them.
 */
import { type Float, f32, pureKernel, select } from '../../wasm/index.js';
import { fit, polynomial } from './polynomial.js';
import { SINGLE_ROUNDING_BIAS, reduceAngle } from './rounding.js';

const EXPONENT_BIAS = 127;
const FRACTION_BITS = 23;
const LARGEST = (2 - 2 ** -FRACTION_BITS) * 2 ** 127;
const SQRT_HALF_BITS = 0x3f3504f3;
const PI_TERMS = [201 / 2 ** 6, 254 / 2 ** 18, Math.PI - 201 / 2 ** 6 - 254 / 2 ** 18];

const EXP2_TERMS = fit((x) => Math.expm1(x * Math.LN2) / x, -0.5, 0.5, 6);
const LOG2_TERMS = fit((z) => (2 * Math.LOG2E * Math.atanh(Math.sqrt(z))) / Math.sqrt(z), 0, 0.0295, 3);
const SINE_TERMS = fit((z) => Math.sin(Math.sqrt(z)) / Math.sqrt(z), 0, 2.5, 5);

const ARCTANGENT_TERMS = fit((z) => Math.atan(Math.sqrt(z)) / Math.sqrt(z), 0, 1, 8);

const single = (name: string, body: (x: Float) => Float) => pureKernel(`fast ${name}`, [f32], f32, body);

/** Unlike `clip`, this keeps a NaN. */
const bounded = (x: Float, low: number, high: number) => f32(high).min(f32(low).max(x));

/** `2^x` as `scale (1 + excess)`, for x from -127, which gives 0, to 128, which gives infinity. */
function splitPower(x: Float): { scale: Float; excess: Float } {
  const biased = x.add(SINGLE_ROUNDING_BIAS + EXPONENT_BIAS);
  const fraction = x.sub(biased.sub(SINGLE_ROUNDING_BIAS + EXPONENT_BIAS));
  return {
    scale: biased.bits().shl(FRACTION_BITS).asFloat(),
    excess: fraction.mul(polynomial(fraction, EXP2_TERMS)),
  };
}

/** It stops at the largest float, as in scsynth's vector code. */
export const exp2 = single('exp2', (x) => {
  const { scale, excess } = splitPower(bounded(x, -127, 128));
  return f32(LARGEST).min(excess.add(1).mul(scale));
});

/** Of the size of `x`. As in scsynth's vector code it is always finite: 0 gives -127, and infinity 128. */
export const log2 = single('log2', (x) => {
  // x = m 2^e with m in [√½, √2), and log m = 2 artanh((m - 1) / (m + 1)).
  const bits = x.abs().bits();
  const exponent = bits.sub(SQRT_HALF_BITS).shr(FRACTION_BITS);
  const m = bits.sub(exponent.shl(FRACTION_BITS)).asFloat();
  const s = m.sub(1).div(m.add(1));
  return s.mul(polynomial(s.squared(), LOG2_TERMS)).add(exponent);
});

export const exp = (x: Float): Float => exp2(x.mul(Math.LOG2E));
export const log = (x: Float): Float => log2(x).mul(Math.LN2);
export const log10 = (x: Float): Float => log2(x).mul(Math.LN2 / Math.LN10);

/** Of the size of `base`. As in scsynth's vector code, any power of 0 is 0. */
export const pow = (base: Float, exponent: Float): Float =>
  select(base.ne(0), exp2(log2(base).mul(exponent)), 0);

export const tanh = single('tanh', (x) => {
  // From e^2x - 1, which keeps its digits in a quiet signal.
  const { scale, excess } = splitPower(bounded(x.mul(2 * Math.LOG2E), -30, 30));
  const grown = excess.mul(scale).add(scale.sub(1));
  return grown.div(grown.add(2));
});

/** `sin(x + shift π)`, for x up to 200,000. Beyond, it stays within ±1. */
function shiftedSine(x: Float, shift: number): Float {
  const { biased, rest } = reduceAngle(x, PI_TERMS, shift);
  const r = bounded(rest, -1.6, 1.6);
  const sine = r.mul(polynomial(r.squared(), SINE_TERMS));
  return sine.bits().xor(biased.bits().shl(31)).asFloat();
}

export const sin = single('sin', (x) => shiftedSine(x, 0));
export const cos = single('cos', (x) => shiftedSine(x, 0.5));
export const tan = (x: Float): Float => sin(x).div(cos(x));

export const atan = single('atan', (x) => {
  const steep = x.abs().gt(1);
  const t = select(steep, x.divInto(-1), x);
  const turn = select(x.lt(0), -Math.PI / 2, Math.PI / 2);
  return t.mul(polynomial(t.squared(), ARCTANGENT_TERMS)).add(select(steep, turn, 0));
});

export const asin = (x: Float): Float => atan(x.div(x.subFrom(1).mul(x.add(1)).sqrt()));
export const acos = (x: Float): Float => atan(x.subFrom(1).div(x.add(1)).sqrt()).mul(2);
