/** Encodes scalar arithmetic and memory access. */
import { type Instr, typeOf } from '../ir.js';
import { ATOMIC, BULK, CODE, SCALAR, SCALAR_CONVERSION, VECTOR, pick } from './opcodes.js';
import type { Operands } from './operands.js';

const WORD_ALIGNMENT = 2;
const NAP_NANOSECONDS = 20_000;

/** For the instructions that exist only for vectors. */
function encodeInLane(out: Operands, it: Instr): void {
  const type = typeOf(it.args[0]);
  for (let i = 0; i < it.args.length; i++) {
    out.push(it.args[i]);
    out.code.instruction(CODE.simd, pick(VECTOR.splat, type));
  }
  out.code.instruction(CODE.simd, pick(VECTOR[it.op], type));
  out.code.instruction(CODE.simd, pick(VECTOR.lane, typeOf(it))).byte(0);
}

/** Leaves the result, if there is one, on the stack. */
export function encodeScalar(out: Operands, it: Instr): void {
  const { code } = out;
  const { args } = it;
  const a = args[0];
  if (it.op === 'mulAdd' || it.op === 'mulSubFrom' || it.op === 'roughInt') return encodeInLane(out, it);
  if (it.op === 'min' || it.op === 'max') {
    // Not WebAssembly's own minimum, which is slow and treats NaN otherwise.
    out.pushAll(args);
    out.pushAll(it.op === 'min' ? args : args.toReversed());
    return void code.raw(pick(SCALAR.lt, typeOf(a)), CODE.select);
  }
  out.pushAll(it.op === 'select' ? [args[1], args[2], a] : args);
  switch (it.op) {
    case 'select':
      return void code.byte(CODE.select);
    case 'convert':
      return void code.raw(...SCALAR_CONVERSION[`${a.type} to ${it.type}`]);
    case 'highWord':
      return void code.raw(CODE.i64ReinterpretF64, CODE.i64Const, 32, CODE.i64ShrUnsigned, CODE.i32WrapI64);
    case 'lowWord':
      return void code.raw(CODE.i64ReinterpretF64, CODE.i32WrapI64);
    case 'fromHighWord':
      return void code.raw(CODE.i64ExtendI32, CODE.i64Const, 32, CODE.i64Shl, CODE.f64ReinterpretI64);
    case 'load':
    case 'store':
      return void code
        .instruction(pick(it.type ? SCALAR.load : SCALAR.store, it.type ?? typeOf(args[1])), WORD_ALIGNMENT)
        .unsigned(it.imm);
    case 'threadLocal':
      return void code.raw(CODE.globalGet, 0);
    case 'nap':
      code.raw(CODE.i64Const).signed(NAP_NANOSECONDS);
      return void code.raw(CODE.atomic, ATOMIC.nap, WORD_ALIGNMENT, 0, CODE.drop);
    case 'atomicLoad':
    case 'atomicStore':
    case 'atomicAdd':
    case 'compareExchange':
      return void code.raw(CODE.atomic, ATOMIC[it.op], WORD_ALIGNMENT, 0);
    case 'fill':
    case 'copy':
      return void code.raw(...BULK[it.op]);
    default:
      code.byte(pick(SCALAR[it.op], typeOf(a)));
  }
}
