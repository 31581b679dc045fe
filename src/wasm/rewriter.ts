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
import { assign, branch, declare, invoke, operate, put, read, record } from './recorder.js';

const PURE: ReadonlySet<Op> = new Set<PureOp>([
  ...(['add', 'sub', 'mul', 'div', 'rem', 'min', 'max', 'neg', 'abs', 'sqrt'] as const),
  ...(['mulAdd', 'roughInt'] as const),
  ...(['floor', 'ceil', 'trunc', 'nearest', 'and', 'or', 'xor', 'not'] as const),
  ...(['shl', 'shr', 'shrUnsigned', 'clz', 'ctz', 'eq', 'ne', 'lt', 'le', 'ltUnsigned', 'select'] as const),
  ...(['convert', 'reinterpret', 'highWord', 'lowWord', 'fromHighWord'] as const),
]);

export const isPure = (op: Op): op is PureOp => PURE.has(op);

/** Records a copy of some code. Subclasses change what they care about on the way. */
export class Rewriter {
  /** From the values and variables of the original to those of the copy. */
  readonly values = new Map<Instr, Instr>();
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
    const args = it.args.map((arg) => (arg.op === 'const' ? arg : this.value(arg)));
    if (isPure(it.op)) return operate(it.op, typeOf(it), ...args);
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
      case 'if':
        branch(
          args[0],
          () => this.block(it.blocks[0]),
          () => this.block(it.blocks[1]),
        );
        return undefined;
      default:
        return put(
          copyOf(
            it,
            args,
            it.blocks.map((inner) => record(() => this.block(inner))),
          ),
        );
    }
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
