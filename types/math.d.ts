/** Mathematics in generated code. Each result has the precision of its arguments. */
import type { Float, FloatLike, Floats, Int, IntLike } from './values.js';

type Unary = (x: Float) => Float;

export const sin: Unary, cos: Unary, tan: Unary, asin: Unary, acos: Unary, atan: Unary;
export const sinh: Unary, cosh: Unary, tanh: Unary;
export const exp: Unary, exp2: Unary, log: Unary, log2: Unary, log10: Unary;
export const midicps: Unary, cpsmidi: Unary, midiratio: Unary, ratiomidi: Unary, dbamp: Unary, ampdb: Unary;
export function pow(x: FloatLike, y: FloatLike): Float;
export function atan2(y: Float, x: Float): Float;
export function hypot(x: Float, y: Float): Float;
export function fmod(x: Float, y: Float): Float;
/** `c[0] + c[1] x + c[2] x² ...`, of at least two terms. */
export function polynomial(x: Float, coefficients: readonly number[]): Float;

/** For audio signals: in single precision, good to 1e-6, and several times cheaper. */
export const fast: Readonly<
  Record<
    'sin' | 'cos' | 'tan' | 'asin' | 'acos' | 'atan' | 'tanh' | 'exp' | 'exp2' | 'log' | 'log2' | 'log10',
    Unary
  >
> & { pow(base: Float, exponent: Float): Float };

/** From `low` up to, but not including, `high`. */
export function wrap(x: Float, low: FloatLike, high: FloatLike): Float;
/** Reflects at both bounds. */
export function fold(x: Float, low: FloatLike, high: FloatLike): Float;
/** The remainder, with the sign of the divisor. */
export function mod(x: Float, divisor: FloatLike): Float;
/** From `low` to `high`, both included. */
export function wrapInt(x: Int, low: IntLike, high: IntLike): Int;
export function foldInt(x: Int, low: IntLike, high: IntLike): Int;
/** From 0 up to, but not including, a positive divisor. */
export function modInt(x: Int, divisor: IntLike): Int;
/** Zero for what is tiny, huge or NaN: for a filter's state, after each block. */
export const zapGremlins: Unary;

/** Reads between samples. `at(k)` is the sample k places on from the one before the position. */
type Interpolation = (at: (offset: number) => Float, fraction: Float) => Float;
/** Asks for `at(0)` and `at(1)`. */
export const linear: Interpolation;
/** Asks for `at(-1)` to `at(2)`. */
export const cubic: Interpolation;

/** A constant table, computed when a def first needs it. Call the result inside a UGen or a kernel. */
export function table(length: number, value: (index: number) => number): () => Floats;

export {};
