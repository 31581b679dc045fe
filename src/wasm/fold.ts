/** Constant folding. Each rule gives the very bits that the instruction would give at run time. */
import { type Instr, type PureOp, type Type, constant } from './ir.js';

const bits = new DataView(new ArrayBuffer(8));

function roundHalfEven(x: number): number {
  const nearest = Math.round(x);
  return Math.abs(x % 1) === 0.5 && nearest % 2 !== 0 ? nearest - 1 : nearest;
}

function reinterpret(x: number, type: Type): number {
  if (type === 'f32') bits.setInt32(0, x);
  else bits.setFloat32(0, x);
  return type === 'f32' ? bits.getFloat32(0) : bits.getInt32(0);
}

function word(x: number, offset: number): number {
  bits.setFloat64(0, x);
  return bits.getInt32(offset);
}

const EVALUATE: Record<
  Exclude<PureOp, 'select' | 'mulAdd' | 'mulSubFrom' | 'roughInt'>,
  (a: number, b: number, type: Type) => number
> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b, type) => (type === 'i32' ? Math.imul(a, b) : a * b),
  div: (a, b) => a / b,
  rem: (a, b) => a % b,
  min: (a, b) => (a < b ? a : b),
  max: (a, b) => (a > b ? a : b),
  neg: (a) => -a,
  abs: Math.abs,
  sqrt: Math.sqrt,
  floor: Math.floor,
  ceil: Math.ceil,
  trunc: Math.trunc,
  nearest: roundHalfEven,
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  not: (a) => 1 - a,
  shl: (a, b) => a << b,
  shr: (a, b) => a >> b,
  shrUnsigned: (a, b) => a >>> b,
  clz: Math.clz32,
  ctz: (a) => (a === 0 ? 32 : 31 - Math.clz32(a & -a)),
  eq: (a, b) => Number(a === b),
  ne: (a, b) => Number(a !== b),
  lt: (a, b) => Number(a < b),
  le: (a, b) => Number(a <= b),
  ltUnsigned: (a, b) => Number(a >>> 0 < b >>> 0),
  convert: (a, _, type) => (type === 'i32' ? Math.max(-(2 ** 31), Math.min(2 ** 31 - 1, a)) : a),
  reinterpret: (a, _, type) => reinterpret(a, type),
  highWord: (a) => word(a, 0),
  lowWord: (a) => word(a, 4),
  fromHighWord(a) {
    bits.setInt32(0, a);
    bits.setInt32(4, 0);
    return bits.getFloat64(0);
  },
};

const is = (value: Instr, number: number): boolean => value.op === 'const' && Object.is(value.imm, number);

const either = (neutral: number, a: Instr, b: Instr) => (is(b, neutral) ? a : is(a, neutral) ? b : undefined);
const absorbing = (value: number, a: Instr, b: Instr) => (is(a, value) ? a : is(b, value) ? b : undefined);

/** The operand that an operation leaves unchanged, if any. */
function identity(op: PureOp, type: Type, a: Instr, b: Instr): Instr | undefined {
  switch (op) {
    case 'add':
      // Adding 0 would turn -0 into 0, which no sound depends on.
      return either(0, a, b);
    case 'mul':
      return either(1, a, b) ?? (type === 'i32' ? absorbing(0, a, b) : undefined);
    case 'sub':
    case 'shl':
    case 'shr':
      return is(b, 0) ? a : undefined;
    case 'div':
      return is(b, 1) ? a : undefined;
    case 'and':
      return absorbing(0, a, b) ?? either(type === 'bool' ? 1 : -1, a, b);
    case 'or':
      return either(0, a, b) ?? (type === 'bool' ? absorbing(1, a, b) : undefined);
    default:
      return undefined;
  }
}

/** An existing value or a constant that equals the operation, if one is known at compile time. */
export function fold(op: PureOp, type: Type, args: readonly Instr[]): Instr | undefined {
  const a = args[0];
  const b = args.length > 1 ? args[1] : a;
  if (op === 'select') return a.op === 'const' ? (a.imm ? b : args[2]) : b === args[2] ? b : undefined;
  if (a.op !== 'const' && b.op !== 'const') return undefined;
  // What the processor would give is not known here.
  if (op === 'mulAdd' || op === 'mulSubFrom' || op === 'roughInt') return undefined;
  if (a.op === 'const' && b.op === 'const') return constant(type, EVALUATE[op](a.imm, b.imm, type));
  return identity(op, type, a, b);
}
