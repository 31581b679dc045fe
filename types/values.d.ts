/** The values of generated code. Their methods record instructions: nothing is computed until a synth plays. */

export type FloatLike = Float | Int | number;
export type IntLike = Int | number;
export type BoolLike = Bool | boolean;
export type Value = Float | Int | Bool;

/** Arithmetic follows C, except that a JavaScript number takes the type of the value that it meets. */
interface Numeric<Self, Operand> {
  /** The value, if it is known at compile time. */
  readonly constant: number | undefined;
  /** The value now. A variable or an input may change later; this does not. */
  get(): Self;
  add(other: Operand): Self;
  sub(other: Operand): Self;
  /** `other - this`. */
  subFrom(other: Operand): Self;
  mul(other: Operand): Self;
  neg(): Self;
  abs(): Self;
  /** A NaN here gives `other`. */
  min(other: Operand): Self;
  /** A NaN here gives `other`. */
  max(other: Operand): Self;
  /** A NaN gives `high`. */
  clip(low: Operand, high: Operand): Self;
  eq(other: Operand): Bool;
  ne(other: Operand): Bool;
  lt(other: Operand): Bool;
  le(other: Operand): Bool;
  gt(other: Operand): Bool;
  ge(other: Operand): Bool;
}

/** In single or double precision. Inputs and outputs are single. */
export interface Float extends Numeric<Float, FloatLike> {
  readonly isDouble: boolean;
  div(other: FloatLike): Float;
  /** `other / this`. */
  divInto(other: FloatLike): Float;
  /** `this * factor + term`, with one rounding where the processor can. */
  mulAdd(factor: FloatLike, term: FloatLike): Float;
  /** `term - this * factor`, likewise. */
  mulSubFrom(factor: FloatLike, term: FloatLike): Float;
  squared(): Float;
  sqrt(): Float;
  floor(): Float;
  ceil(): Float;
  trunc(): Float;
  /** Halves go to the even neighbour. */
  nearest(): Float;
  isNaN(): Bool;
  /** The bits of the value in single precision. */
  bits(): Int;
}

/** A signed 32-bit integer that wraps around. Addresses are integers too. */
export interface Int extends Numeric<Int, IntLike> {
  /** Rounds towards zero. A divisor of 0 counts as 1. */
  div(other: IntLike): Int;
  /** Takes the sign of this value, as `%` does. A divisor of 0 gives 0. */
  rem(other: IntLike): Int;
  and(other: IntLike): Int;
  or(other: IntLike): Int;
  xor(other: IntLike): Int;
  shl(bits: IntLike): Int;
  shr(bits: IntLike): Int;
  shrUnsigned(bits: IntLike): Int;
  leadingZeros(): Int;
  trailingZeros(): Int;
  /** `0 <= this < limit`. */
  below(limit: IntLike): Bool;
  /** The single-precision float with these bits. */
  asFloat(): Float;
}

/** Both sides of `and` and `or` are always evaluated. */
export interface Bool {
  get(): Bool;
  and(other: BoolLike): Bool;
  or(other: BoolLike): Bool;
  xor(other: BoolLike): Bool;
  not(): Bool;
}

/** A type, which is also the cast to that type: `f64(freq)`, `i32(3)`. */
export interface Kind<T extends Value = Value> {
  (value: Value | number | boolean): T;
}

export const f32: Kind<Float>;
export const f64: Kind<Float>;
/** From a float it rounds towards zero and saturates; NaN gives 0. */
export const i32: Kind<Int>;
export const bool: Kind<Bool>;

/** `condition ? a : b` without a branch. Both sides are evaluated. Two plain numbers give an `f32`. */
export function select(condition: Bool, a: Float | number, b: Float | number): Float;
export function select(condition: Bool, a: IntLike, b: IntLike): Int;
export function select(condition: Bool, a: Bool, b: Bool): Bool;

export type Assignable<T> = T extends Float ? FloatLike : T extends Int ? IntLike : BoolLike;

/** Reads as its current value wherever it is used. `get()` takes a snapshot. */
export type Var<T extends Value> = T & { set(value: Assignable<T>): void };

/** A local variable, which can carry a value out of a branch or a loop. */
export function variable<T extends Value>(kind: Kind<T>, initial?: Assignable<T>): Var<T>;

/** Adds `step` to a variable, and returns what it held before. Unlike `set`, it allows four samples at once. */
export function advance(counter: Var<Int>, step: IntLike): Int;

/** An array in memory. Nothing checks its bounds. */
export interface Cells<T extends Value> {
  readonly address: Int;
  /** The element at `index + ahead`. `ahead` is not below zero, and costs nothing. */
  at(index: IntLike, ahead?: number): Var<T>;
  /** The rest of the array from `index` on. */
  from(index: IntLike): Cells<T>;
}

export type Floats = Cells<Float>;
export function floats(address: IntLike): Floats;
export function ints(address: IntLike): Cells<Int>;
export function zeroBytes(address: IntLike, bytes: IntLike): void;
export function copyBytes(target: IntLike, source: IntLike, bytes: IntLike): void;

export type Shape = Readonly<Record<string, 'i32' | 'f32' | 'f64'>>;
/** The layout of a record. */
export type Struct<S extends Shape> = { readonly [K in keyof S]: { readonly type: S[K] } } & {
  readonly bytes: number;
};
export type View<S extends Shape> = { readonly [K in keyof S]: Var<S[K] extends 'i32' ? Int : Float> } & {
  readonly address: Int;
};

/** No field may be called `bytes` or `address`. */
export function struct<const S extends Shape>(shape: S): Struct<S>;
/** The fields of the record at `address`. */
export function view<S extends Shape>(layout: Struct<S>, address: IntLike): View<S>;

export {};
