import type { Instr, Type, Variable } from '../ir.js';
import { Bytes } from './bytes.js';
import type { Life, Lives } from './lives.js';
import { CODE, V128, VALUE_TYPE } from './opcodes.js';

interface Typed {
  readonly type: Type | undefined;
  readonly wide: boolean;
}

/** Four doubles fill two vectors. */
export const halvesOf = (value: Typed): number => (value.wide && value.type === 'f64' ? 2 : 1);

function outOfScope(): never {
  throw new Error('a value or variable is used outside the block that made it');
}

/** The code of one function, and the locals in which its values lie. Locals are reused once released. */
export class Operands {
  readonly code = new Bytes();
  readonly #localTypes: number[] = [];
  /** By value type. */
  readonly #spare = new Map<number, number[]>();

  constructor(
    private readonly paramCount: number,
    private readonly lives: Lives,
  ) {}

  /** Puts a value on the stack; for four doubles, one half of them. */
  push(value: Instr | Variable, half = 0): void {
    const it = 'op' in value ? value : undefined;
    if (it?.op === 'const') return this.pushConstant(it.type, it.imm);
    const local = it?.op === 'param' ? it.imm : this.#lifeOf(value).locals?.[half];
    this.code.instruction(CODE.localGet, local ?? outOfScope());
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
  pop(target: Instr | Variable, half = 0): void {
    const locals = (this.#lifeOf(target).locals ??= []);
    locals[half] ??= this.#take(target.wide ? V128 : VALUE_TYPE[target.type ?? 'i32']);
    this.code.instruction(CODE.localSet, locals[half]);
  }

  /** Frees the locals that nothing needs after the instruction with that number. */
  releaseAfter(instruction: number): void {
    this.lives.endingWith(instruction)?.forEach(this.#release);
  }

  /** The declarations of the locals, then the code. */
  finish(): Bytes {
    const body = new Bytes();
    return body.list(this.#localTypes, (type) => body.raw(1, type)).append(this.code);
  }

  readonly #release = (life: Life): void => {
    life.locals?.forEach((local) => this.#spare.get(this.#localTypes[local - this.paramCount])?.push(local));
    life.locals = undefined;
  };

  #lifeOf(value: Instr | Variable): Life {
    return this.lives.of(value) ?? outOfScope();
  }

  #take(type: number): number {
    if (!this.#spare.has(type)) this.#spare.set(type, []);
    return this.#spare.get(type)?.pop() ?? this.paramCount + this.#localTypes.push(type) - 1;
  }
}
