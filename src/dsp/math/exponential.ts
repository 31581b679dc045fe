/** Powers and logarithms, without branches, good to a few units in the last place of a double. */
import { Float, type FloatLike, type Int, f32, f64, pureKernel, select } from '../../wasm/index.js';
import { factorial, polynomial, series } from './polynomial.js';
import { type MathFunction, inDoubles, pairInDoubles } from './precision.js';
import { ROUNDING_BIAS } from './rounding.js';

const EXPONENT_BIAS = 1023;
const SQRT_HALF_HIGH_WORD = 0x3fe6a09e;

const powerOfTwo = (exponent: Int) => exponent.add(EXPONENT_BIAS).shl(20).asHighWord();

/** The cubic that glibc's single-precision powers use for `2^x` within 1/64 of zero. */
const GLIBC_CUBIC = [1, 0.6931471806916203, 0.2402284522445722, 0.05550361559341535];

const EXP2_SERIES = series(13, (n) => Math.LN2 ** n / factorial(n));

/** Results below 2^-1022 are flushed to zero. */
function exactPower(x: Float): Float {
  const bounded = f64(1025).min(f64(-1022).max(x));
  const whole = bounded.add(ROUNDING_BIAS);
  const power = polynomial(bounded.sub(whole.sub(ROUNDING_BIAS)), EXP2_SERIES);
  // In two factors, so that overflow comes by itself.
  const half = whole.lowWord().shr(1);
  return select(x.lt(-1022), 0, power.mul(powerOfTwo(half)).mul(powerOfTwo(whole.lowWord().sub(half))));
}

/** `2^x` with the small error of scsynth's C library, which changes the last bit of one single result in 1500. */
function libraryPower(x: Float): Float {
  const bounded = f64(200).min(f64(-200).max(x));
  const step = bounded.add(ROUNDING_BIAS / 32).sub(ROUNDING_BIAS / 32);
  const whole = step.add(ROUNDING_BIAS);
  return polynomial(step.sub(whole.sub(ROUNDING_BIAS)), EXP2_SERIES)
    .mul(polynomial(bounded.sub(step), GLIBC_CUBIC))
    .mul(powerOfTwo(whole.lowWord()));
}

export const exp2 = inDoubles('exp2', exactPower, libraryPower);

export const log2 = inDoubles('log2', (x) => {
  // x = m 2^e with m in [√½, √2), and log m = 2 artanh((m - 1) / (m + 1)).
  const exponent = x.highWord().sub(SQRT_HALF_HIGH_WORD).shr(20).clip(-1022, 1022);
  const m = x.mul(powerOfTwo(exponent.neg()));
  const s = m.sub(1).div(m.add(1));
  const finite = s
    .mul(
      polynomial(
        s.squared(),
        series(10, (n) => (2 * Math.LOG2E) / (2 * n + 1)),
      ),
    )
    .add(exponent);
  return select(x.gt(0).and(x.lt(Infinity)), finite, select(x.eq(0), -Infinity, select(x.lt(0), NaN, x)));
});

export const exp = inDoubles(
  'exp',
  (x) => exp2(x.mul(Math.LOG2E)),
  (x) => libraryPower(x.mul(Math.LOG2E)),
);
export const log = inDoubles('log', (x) => log2(x).mul(Math.LN2));
export const log10 = inDoubles('log10', (x) => log2(x).mul(Math.LN2 / Math.LN10));

const powerBy = (raise: MathFunction) => (x: Float, y: Float) => {
  const size = raise(log2(x.abs()).mul(y));
  const odd = y.mul(0.5).floor().ne(y.mul(0.5));
  const signed = select(y.floor().ne(y), NaN, select(odd, size.neg(), size));
  return select(y.eq(0).or(x.eq(1)), 1, select(x.lt(0), signed, size));
};

const anyPower = pairInDoubles('pow', powerBy(exp2), powerBy(libraryPower));
const singlePowerOfTwo = pureKernel('exp2 to single', [f64], f32, libraryPower);

/** As C's `pow`. */
export function pow(x: FloatLike, y: FloatLike): Float {
  const base = typeof x === 'number' ? f32(x) : x;
  const inSingles = base instanceof Float && !base.isDouble && y instanceof Float && !y.isDouble;
  // The logarithm of a constant, as in an exponential range, is known.
  const { constant = 0 } = base;
  if (!inSingles || constant <= 0 || constant === 1 || !Number.isFinite(constant)) return anyPower(x, y);
  return singlePowerOfTwo(log2(f64(base)).mul(y));
}
