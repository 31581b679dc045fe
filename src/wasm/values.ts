/**
 * Typed handles on the values of generated code. Their methods record instructions.
 * Arithmetic follows C: single precision meets double in double, an integer meets a float in that float,
 * and a JavaScript number takes the type of the value that it meets.
 */
import { type Instr, type PureOp, type Type, constant, typeOf } from './ir.js';
import { convert, operate } from './recorder.js';
import { hasRelaxedSimd } from './relaxed.js';

export type Source = Instr | (() => Instr);

export abstract class Value {
  // A plain assignment: with so many subclasses, V8 is slow to define fields, and slower still with private ones.
  declare private readonly source: Source;

  /** A function as `source` is asked at every use, which is how variables and inputs stay current. */
  constructor(source: Source) {
    this.source = source;
  }

  get instr(): Instr {
    const { source } = this;
    return typeof source === 'function' ? source() : source;
  }

  /** JavaScript's operators would otherwise give NaN or false without a word. */
  valueOf(): never {
    throw new TypeError('a value of generated code takes methods, not operators: write a.mul(b) for a * b');
  }

  /** The value, if it is known at compile time. */
  get constant(): number | undefined {
    const it = this.instr;
    return it.op === 'const' ? it.imm : undefined;
  }
}

export type FloatLike = Float | Int | number;
export type IntLike = Int | number;
export type BoolLike = Bool | boolean;

const WIDTH_OF = { bool: 0, i32: 1, f32: 2, f64: 3 } as const;

function operandOf(type: Type, operand: Instr | number): Instr {
  if (typeof operand !== 'number') return convert(operand, type);
  if (type === 'i32' && !Number.isInteger(operand)) throw new TypeError(`${operand} is not an integer`);
  return constant(type, operand);
}

/** Brings two operands to their common type. Two plain numbers are single precision. */
function unify(a: Value | number, b: Value | number): { x: Instr; y: Instr } {
  const x = typeof a === 'number' ? a : a.instr;
  const y = typeof b === 'number' ? b : b.instr;
  const left = typeof x === 'number' ? undefined : x.type;
  const right = typeof y === 'number' ? undefined : y.type;
  const type = left && right && WIDTH_OF[right] > WIDTH_OF[left] ? right : (left ?? right ?? 'f32');
  return { x: operandOf(type, x), y: operandOf(type, y) };
}

function compare(op: PureOp, a: Value | number, b: Value | number): Bool {
  const { x, y } = unify(a, b);
  return new Bool(operate(op, 'bool', x, y));
}

/** What floats and integers have in common. */
abstract class Numeric<Self, Operand extends Value | number> extends Value {
  protected abstract make(it: Instr): Self;

  protected binary(op: PureOp, a: Value | number, b: Value | number): Self {
    const { x, y } = unify(a, b);
    return this.make(operate(op, typeOf(x), x, y));
  }

  protected unary(op: PureOp): Self {
    const x = this.instr;
    return this.make(operate(op, typeOf(x), x));
  }

  /** The value now. A variable may change later; this does not. */
  get(): Self {
    return this.make(this.instr);
  }
  add(other: Operand): Self {
    return this.binary('add', this, other);
  }
  sub(other: Operand): Self {
    return this.binary('sub', this, other);
  }
  /** `other - this`. */
  subFrom(other: Operand): Self {
    return this.binary('sub', other, this);
  }
  mul(other: Operand): Self {
    return this.binary('mul', this, other);
  }
  /** `this < other ? this : other`, so a NaN here gives `other`. */
  min(other: Operand): Self {
    return this.binary('min', this, other);
  }
  /** `this > other ? this : other`, so a NaN here gives `other`. */
  max(other: Operand): Self {
    return this.binary('max', this, other);
  }
  /** A NaN gives `high`. */
  clip(low: Operand, high: Operand): Self {
    return this.binary('max', this.min(high) as Value, low);
  }
  eq(other: Operand): Bool {
    return compare('eq', this, other);
  }
  ne(other: Operand): Bool {
    return compare('ne', this, other);
  }
  lt(other: Operand): Bool {
    return compare('lt', this, other);
  }
  le(other: Operand): Bool {
    return compare('le', this, other);
  }
  gt(other: Operand): Bool {
    return compare('lt', other, this);
  }
  ge(other: Operand): Bool {
    return compare('le', other, this);
  }
}

export class Float extends Numeric<Float, FloatLike> {
  protected make(it: Instr): Float {
    return new Float(it);
  }
  get isDouble(): boolean {
    return this.instr.type === 'f64';
  }
  div(other: FloatLike): Float {
    return this.binary('div', this, other);
  }
  /** `other / this`. */
  divInto(other: FloatLike): Float {
    return this.binary('div', other, this);
  }
  /** `this * factor + term`, in one instruction and with one rounding where the processor can. */
  mulAdd(factor: FloatLike, term: FloatLike): Float {
    return this.#fused('mulAdd', factor, term);
  }
  /** `term - this * factor`, likewise. */
  mulSubFrom(factor: FloatLike, term: FloatLike): Float {
    return this.#fused('mulSubFrom', factor, term);
  }
  #fused(op: 'mulAdd' | 'mulSubFrom', factor: FloatLike, term: FloatLike): Float {
    const { x: a, y: b } = unify(this, factor);
    const { x: product, y: c } = unify(new Float(a), term);
    const trivial = (x: Instr) => x.op === 'const' && Math.abs(x.imm) === 1;
    const folds =
      (a.op === 'const' && b.op === 'const') || trivial(a) || trivial(b) || (c.op === 'const' && c.imm === 0);
    if (folds || product.type !== a.type || !hasRelaxedSimd())
      return new Float(a).mul(new Float(b))[op === 'mulAdd' ? 'add' : 'subFrom'](new Float(c));
    return new Float(operate(op, typeOf(a), a, b, c));
  }
  /** A quicker `i32` of a single float. What NaN and overflow give depends on the processor. */
  roughInt(): Int {
    const x = convert(this.instr, 'f32');
    return new Int(x.op !== 'const' && hasRelaxedSimd() ? operate('roughInt', 'i32', x) : convert(x, 'i32'));
  }
  squared(): Float {
    const x = this.get();
    return x.mul(x);
  }
  neg(): Float {
    return this.unary('neg');
  }
  abs(): Float {
    return this.unary('abs');
  }
  sqrt(): Float {
    return this.unary('sqrt');
  }
  floor(): Float {
    return this.unary('floor');
  }
  ceil(): Float {
    return this.unary('ceil');
  }
  trunc(): Float {
    return this.unary('trunc');
  }
  /** Halves go to the even neighbour. */
  nearest(): Float {
    return this.unary('nearest');
  }
  isNaN(): Bool {
    return this.ne(this);
  }
  /** The bits of the value in single precision. */
  bits(): Int {
    return new Int(operate('reinterpret', 'i32', convert(this.instr, 'f32')));
  }
  /** The upper half of the value's bits in double precision: sign, exponent, and 20 bits of fraction. */
  highWord(): Int {
    return new Int(operate('highWord', 'i32', convert(this.instr, 'f64')));
  }
  lowWord(): Int {
    return new Int(operate('lowWord', 'i32', convert(this.instr, 'f64')));
  }
}

/** A signed 32-bit integer that wraps around. Addresses are integers too. */
export class Int extends Numeric<Int, IntLike> {
  protected make(it: Instr): Int {
    return new Int(it);
  }
  /** Rounds towards zero. Never traps: a divisor of 0 counts as 1. */
  div(other: IntLike): Int {
    const divisor = i32(other);
    return select(divisor.eq(-1), this.neg(), this.binary('div', this, safeDivisor(divisor)));
  }
  /** Takes the sign of this value, as `%` does. A divisor of 0 gives 0. */
  rem(other: IntLike): Int {
    return this.binary('rem', this, safeDivisor(i32(other)));
  }
  neg(): Int {
    return this.subFrom(0);
  }
  abs(): Int {
    return this.max(this.neg());
  }
  and(other: IntLike): Int {
    return this.binary('and', this, other);
  }
  or(other: IntLike): Int {
    return this.binary('or', this, other);
  }
  xor(other: IntLike): Int {
    return this.binary('xor', this, other);
  }
  shl(bits: IntLike): Int {
    return this.binary('shl', this, bits);
  }
  shr(bits: IntLike): Int {
    return this.binary('shr', this, bits);
  }
  shrUnsigned(bits: IntLike): Int {
    return this.binary('shrUnsigned', this, bits);
  }
  leadingZeros(): Int {
    return this.unary('clz');
  }
  trailingZeros(): Int {
    return this.unary('ctz');
  }
  /** `0 <= this < limit`, in one comparison. */
  below(limit: IntLike): Bool {
    return compare('ltUnsigned', this, limit);
  }
  /** The single-precision float with these bits. */
  asFloat(): Float {
    return new Float(operate('reinterpret', 'f32', this.instr));
  }
  /** The double with this `highWord` and a low word of zero. */
  asHighWord(): Float {
    return new Float(operate('fromHighWord', 'f64', this.instr));
  }
}

function safeDivisor(divisor: Int): Int {
  return select(divisor.add(1).below(2), i32(1), divisor);
}

/** Both sides of `and` and `or` are always evaluated. */
export class Bool extends Value {
  get(): Bool {
    return new Bool(this.instr);
  }
  and(other: BoolLike): Bool {
    return new Bool(operate('and', 'bool', this.instr, bool(other).instr));
  }
  or(other: BoolLike): Bool {
    return new Bool(operate('or', 'bool', this.instr, bool(other).instr));
  }
  xor(other: BoolLike): Bool {
    return new Bool(operate('xor', 'bool', this.instr, bool(other).instr));
  }
  not(): Bool {
    return new Bool(operate('not', 'bool', this.instr));
  }
}

export function handleOf(type: Type, source: Source): Value {
  return type === 'bool' ? new Bool(source) : type === 'i32' ? new Int(source) : new Float(source);
}

/** A type, which is also the cast to that type: `f64(freq)`, `i32(3)`. */
export interface Kind<T extends Value = Value> {
  (value: Value | number | boolean): T;
  readonly type: Type;
}

function kind<T extends Value>(type: Type): Kind<T> {
  const cast = (value: Value | number | boolean) =>
    handleOf(type, value instanceof Value ? convert(value.instr, type) : constant(type, Number(value))) as T;
  return Object.assign(cast, { type });
}

export const f32 = kind<Float>('f32');
export const f64 = kind<Float>('f64');
/** From a float it rounds towards zero and saturates; NaN gives 0. */
export const i32 = kind<Int>('i32');
export const bool = kind<Bool>('bool');
export const KINDS = { f32, f64, i32, bool } as const;

/** `condition ? a : b` without a branch. Both sides are evaluated. Two plain numbers give an `f32`. */
export function select(condition: Bool, a: Float | number, b: Float | number): Float;
export function select(condition: Bool, a: IntLike, b: IntLike): Int;
export function select(condition: Bool, a: Bool, b: Bool): Bool;
export function select(condition: Bool, a: Value | number, b: Value | number): Value {
  const { x, y } = unify(a, b);
  return handleOf(typeOf(x), operate('select', typeOf(x), condition.instr, x, y));
}
