import type { Instr, Type } from '../ir.js';
import type { Bytes } from './bytes.js';
import { type Life, Locals } from './lives.js';
import { CODE } from './opcodes.js';

interface Typed {
  readonly type: Type | undefined;
  readonly wide: boolean;
}

/** Four doubles fill two vectors. */
export const halvesOf = (value: Typed): number => (value.wide && value.type === 'f64' ? 2 : 1);

/** The code of one function, and the locals in which its values lie. */
export class Operands {
  readonly locals = new Locals();

  constructor(
    readonly code: Bytes,
    private readonly paramCount: number,
    /** See `Func.paired`. The second half of four doubles is then the first again. */
    readonly paired: boolean,
  ) {}

  /** How many halves of a value are computed. */
  halvesOf(value: Typed): number {
    return this.paired ? 1 : halvesOf(value);
  }

  /** Puts a value on the stack; for four doubles, one half of them. */
  push(value: Instr, half = 0): void {
    if (value.op === 'const') this.pushConstant(value.type, value.imm);
    else if (value.op === 'param') this.code.instruction(CODE.localGet, value.imm);
    else this.pushLocal(value, half);
  }

  pushLocal(life: Life, half: number): void {
    const part = this.paired && life.type === 'f64' ? 0 : half;
    this.code.instruction(CODE.localGet, this.paramCount + this.locals.find(life, part));
  }

  pushAll(values: readonly Instr[], half = 0): void {
    for (let i = 0; i < values.length; i++) this.push(values[i], half);
  }

  pushConstant(type: Type | undefined, value: number): void {
    if (type === 'f64') this.code.byte(CODE.f64Const).fixed(type, value);
    else if (type === 'f32') this.code.byte(CODE.f32Const).fixed(type, value);
    else this.code.byte(CODE.i32Const).signed(value);
  }

  /** Takes the top of the stack as that part of `target`. */
  pop(target: Life, half = 0): void {
    this.code.instruction(CODE.localSet, this.paramCount + this.locals.place(target, half));
  }
}
