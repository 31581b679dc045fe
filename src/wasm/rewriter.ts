import {
  type Instr,
  type Op,
  type PureOp,
  type Variable,
  constant,
  copyOf,
  typeOf,
  variableOf,
} from './ir.js';
import { InstrMap } from './instr-map.js';
import { assign, branch, declare, invoke, operate, operateOn, put, read, record } from './recorder.js';

const PURE: ReadonlySet<Op> = new Set<PureOp>([
  ...(['add', 'sub', 'mul', 'div', 'rem', 'min', 'max', 'neg', 'abs', 'sqrt'] as const),
  ...(['mulAdd', 'mulSubFrom', 'roughInt'] as const),
  ...(['floor', 'ceil', 'trunc', 'nearest', 'and', 'or', 'xor', 'not'] as const),
  ...(['shl', 'shr', 'shrUnsigned', 'clz', 'ctz', 'eq', 'ne', 'lt', 'le', 'ltUnsigned', 'select'] as const),
  ...(['convert', 'reinterpret', 'highWord', 'lowWord', 'fromHighWord'] as const),
]);

export const isPure = (op: Op): op is PureOp => PURE.has(op);

/** Records a copy of some code. Subclasses change what they care about on the way. */
export class Rewriter {
  /** From the values and variables of the original to those of the copy. */
  readonly values = new InstrMap();
  readonly variables = new Map<Variable, Variable>();

  block(block: readonly Instr[]): void {
    for (let i = 0; i < block.length; i++) {
      const copy = this.instruction(block[i]);
      if (copy?.type) this.values.set(block[i], copy);
    }
  }

  value(original: Instr): Instr {
    return this.values.get(original) ?? original;
  }

  read(original: Variable): Instr {
    return read(this.variables.get(original) ?? original);
  }

  write(original: Variable, value: Instr): void {
    assign(this.variables.get(original) ?? original, value);
  }

  protected declare(original: Variable, initial: Instr): void {
    this.variables.set(original, declare(initial));
  }

  protected instruction(it: Instr): Instr | undefined {
    const args = this.#valuesOf(it.args);
    if (isPure(it.op)) return operateOn(it.op, typeOf(it), args);
    if (it.op === 'call' && it.callee) return invoke(it.callee, args);
    switch (it.op) {
      case 'declare':
        this.declare(variableOf(it), args[0]);
        return undefined;
      case 'get':
        return this.read(variableOf(it));
      case 'set':
        this.write(variableOf(it), args[0]);
        return undefined;
      case 'advance':
        return this.advance(variableOf(it), args[0]);
      case 'exchange':
        return this.exchange(variableOf(it), args[0]);
      case 'accumulate':
        return this.accumulate(variableOf(it), args[0], it.imm);
      default:
        return it.blocks.length === 0 ? put(copyOf(it, args, it.blocks)) : this.#nested(it, args);
    }
  }

  /** Array literals are quicker to make than what `map` gives. */
  #valuesOf(args: readonly Instr[]): Instr[] {
    if (args.length === 1) return [this.#valueOf(args[0])];
    if (args.length === 2) return [this.#valueOf(args[0]), this.#valueOf(args[1])];
    const values: Instr[] = [];
    for (let i = 0; i < args.length; i++) values.push(this.#valueOf(args[i]));
    return values;
  }

  #valueOf(arg: Instr): Instr {
    return arg.op === 'const' ? arg : this.value(arg);
  }

  #nested(it: Instr, args: readonly Instr[]): Instr | undefined {
    const arms = it.blocks.map((inner) => () => this.block(inner));
    return it.op === 'if' ? void branch(args[0], arms[0], arms[1]) : put(copyOf(it, args, arms.map(record)));
  }

  protected exchange(variable: Variable, value: Instr): Instr {
    const before = this.read(variable);
    this.write(variable, value);
    return before;
  }

  protected accumulate(level: Variable, value: Instr, decay: number): Instr {
    const sum = operate('add', 'f32', operate('mul', 'f32', this.read(level), constant('f32', decay)), value);
    this.write(level, sum);
    return sum;
  }

  protected advance(counter: Variable, step: Instr): Instr {
    const before = this.read(counter);
    this.write(counter, operate('add', 'i32', before, step));
    return before;
  }
}
