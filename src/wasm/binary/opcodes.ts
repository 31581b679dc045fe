/** Opcodes from the WebAssembly 2.0 specification and its threads proposal. */
import type { AtomicOp, Op, Type } from '../ir.js';

export const VALUE_TYPE = { i32: 0x7f, bool: 0x7f, f32: 0x7d, f64: 0x7c } as const;
export const V128 = 0x7b;
export const EMPTY_BLOCK = 0x40;

export const CODE = {
  unreachable: 0x00,
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  return: 0x0f,
  call: 0x10,
  callIndirect: 0x11,
  drop: 0x1a,
  select: 0x1b,
  localGet: 0x20,
  localSet: 0x21,
  globalGet: 0x23,
  i32Const: 0x41,
  i64Const: 0x42,
  f32Const: 0x43,
  f64Const: 0x44,
  i64Shl: 0x86,
  i64ShrUnsigned: 0x88,
  i32WrapI64: 0xa7,
  i64ExtendI32: 0xad,
  i64ReinterpretF64: 0xbd,
  f64ReinterpretI64: 0xbf,
  bulk: 0xfc,
  simd: 0xfd,
  atomic: 0xfe,
} as const;

export const BULK = { copy: [CODE.bulk, 10, 0, 0], fill: [CODE.bulk, 11, 0] } as const;

export const ATOMIC: Record<AtomicOp, number> = {
  nap: 0x01,
  atomicLoad: 0x10,
  atomicStore: 0x17,
  atomicAdd: 0x1e,
  compareExchange: 0x48,
};

/** By the type of the first operand; booleans use the integer's. */
type Row = readonly [i32: number | undefined, f32?: number, f64?: number];
const _ = undefined;

export function pick(row: Row | undefined, type: Type): number {
  const code = row?.[type === 'f64' ? 2 : type === 'f32' ? 1 : 0];
  if (code === undefined) throw new TypeError(`no such instruction for ${type}`);
  return code;
}

export const SCALAR: Partial<Record<Op, Row>> = {
  load: [0x28, 0x2a, 0x2b],
  store: [0x36, 0x38, 0x39],
  eq: [0x46, 0x5b, 0x61],
  ne: [0x47, 0x5c, 0x62],
  lt: [0x48, 0x5d, 0x63],
  le: [0x4c, 0x5f, 0x65],
  ltUnsigned: [0x49],
  not: [0x45],
  clz: [0x67],
  ctz: [0x68],
  add: [0x6a, 0x92, 0xa0],
  sub: [0x6b, 0x93, 0xa1],
  mul: [0x6c, 0x94, 0xa2],
  div: [0x6d, 0x95, 0xa3],
  rem: [0x6f],
  and: [0x71],
  or: [0x72],
  xor: [0x73],
  shl: [0x74],
  shr: [0x75],
  shrUnsigned: [0x76],
  abs: [_, 0x8b, 0x99],
  neg: [_, 0x8c, 0x9a],
  ceil: [_, 0x8d, 0x9b],
  floor: [_, 0x8e, 0x9c],
  trunc: [_, 0x8f, 0x9d],
  nearest: [_, 0x90, 0x9e],
  sqrt: [_, 0x91, 0x9f],
  reinterpret: [0xbe, 0xbc],
};

export const SCALAR_CONVERSION: Record<string, readonly number[]> = {
  'f32 to i32': [CODE.bulk, 0],
  'f64 to i32': [CODE.bulk, 2],
  'i32 to f32': [0xb2],
  'f64 to f32': [0xb6],
  'i32 to f64': [0xb7],
  'f32 to f64': [0xbb],
};

export const VECTOR: Partial<Record<Op, Row>> = {
  splat: [17, 19, 20],
  lane: [27, 31, 33],
  /** Replaces one lane. */
  lanes: [28, 32, 34],
  eq: [55, 65, 71],
  ne: [56, 66, 72],
  lt: [57, 67, 73],
  le: [61, 69, 75],
  ltUnsigned: [58],
  not: [77],
  and: [78],
  or: [80],
  xor: [81],
  any: [83],
  all: [163],
  shl: [171],
  shr: [172],
  shrUnsigned: [173],
  add: [174, 228, 240],
  sub: [177, 229, 241],
  mul: [181, 230, 242],
  div: [_, 231, 243],
  /** For floats, the pseudo-minimum and pseudo-maximum: one machine instruction each. */
  min: [182, 234, 246],
  max: [184, 235, 247],
  ceil: [_, 103, 116],
  floor: [_, 104, 117],
  trunc: [_, 105, 122],
  nearest: [_, 106, 148],
  sqrt: [_, 227, 239],
  mulAdd: [_, 0x105, 0x107],
  mulSubFrom: [_, 0x106, 0x108],
  roughInt: [_, 0x101],
};

export const SIMD = {
  load: 0,
  load32Splat: 9,
  store: 11,
  const: 12,
  shuffle: 13,
  and: 78,
  xor: 81,
  bitselect: 82,
  /** Relaxed, but exact for masks whose lanes are all ones or all zeros. */
  laneselect: 0x10b,
  load32Lane: 86,
  load64Lane: 87,
  store32Lane: 90,
  store64Lane: 91,
  load32Zero: 92,
  load64Zero: 93,
  demote: 94,
  promoteLow: 95,
  i32FromF32: 248,
  f32FromI32: 250,
  i32FromF64: 252,
  f64FromLowI32: 254,
} as const;
