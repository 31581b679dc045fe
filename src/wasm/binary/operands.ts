import type { Instr, Type, Variable } from '../ir.js';
import { Bytes } from './bytes.js';
import { CODE, V128, VALUE_TYPE } from './opcodes.js';

interface Typed {
  readonly type: Type | undefined;
  readonly wide: boolean;
}

/** Four doubles fill two vectors. */
export const halvesOf = (value: Typed): number => (value.wide && value.type === 'f64' ? 2 : 1);

/** The code of one function, and the locals in which its values lie. Locals are reused once released. */
export class Operands {
  readonly code = new Bytes();
  readonly #localTypes: number[] = [];
  readonly #spare = new Map<number, number[]>();
  readonly #homes = new Map<Instr | Variable, number[]>();

  constructor(private readonly paramCount: number) {}

  /** Puts a value on the stack; for four doubles, one half of them. */
  push(value: Instr | Variable, half = 0): void {
    if ('op' in value && value.op === 'const') return this.pushConstant(value.type, value.imm);
    const local = 'op' in value && value.op === 'param' ? value.imm : this.#homes.get(value)?.[half];
    if (local === undefined) throw new Error('a value or variable is used outside the block that made it');
    this.code.raw(CODE.localGet).unsigned(local);
  }

  pushConstant(type: Type | undefined, value: number): void {
    if (type === 'f64') this.code.raw(CODE.f64Const).fixed(type, value);
    else if (type === 'f32') this.code.raw(CODE.f32Const).fixed(type, value);
    else this.code.raw(CODE.i32Const).signed(value);
  }

  /** Takes the top of the stack as that part of `target`. */
  pop(target: Instr | Variable, half = 0): void {
    const home = this.#homes.get(target) ?? [];
    this.#homes.set(target, home);
    home[half] ??= this.#take(target.wide ? V128 : VALUE_TYPE[target.type ?? 'i32']);
    this.code.raw(CODE.localSet).unsigned(home[half]);
  }

  release(value: Instr | Variable): void {
    this.#homes.get(value)?.forEach((local) => {
      this.#spare.get(this.#localTypes[local - this.paramCount])?.push(local);
    });
    this.#homes.delete(value);
  }

  /** The declarations of the locals, then the code. */
  finish(): Bytes {
    const body = new Bytes();
    return body.list(this.#localTypes, (type) => body.raw(1, type)).append(this.code);
  }

  #take(type: number): number {
    if (!this.#spare.has(type)) this.#spare.set(type, []);
    return this.#spare.get(type)?.pop() ?? this.paramCount + this.#localTypes.push(type) - 1;
  }
}
