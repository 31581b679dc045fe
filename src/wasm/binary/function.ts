/** Encodes the body of a function: its control flow, variables and calls. */
import { type Block, type Callee, type Func, type Instr, type Signature, NO_LOCAL, typeOf } from '../ir.js';
import { HAS_TURBOSHAFT } from '../v8-version.js';
import { Bytes } from './bytes.js';
import { type Census, type Life, isDead, outOfScope } from './lives.js';
import { CODE, EMPTY_BLOCK, SCALAR, pick } from './opcodes.js';
import { Operands } from './operands.js';
import { encodeScalar } from './scalar.js';
import { VectorEncoder } from './vector.js';

export interface Linker {
  readonly census: Census;
  functionIndex(callee: Callee): number;
  typeIndex(signature: Signature): number;
}

class FunctionEncoder {
  readonly out: Operands;
  readonly #vectors: VectorEncoder;

  constructor(
    func: Func,
    private readonly linker: Linker,
  ) {
    this.out = new Operands(new Bytes(), func.params.length, func.paired ?? false);
    this.#vectors = new VectorEncoder(this.out);
  }

  /** `depth` is the label that leaves the innermost loop. */
  block(block: Block, depth: number): void {
    const { locals } = this.out;
    const outer = locals.enter();
    for (let i = 0; i < block.length; i++) {
      const it = block[i];
      if (isDead(it)) continue;
      this.#instruction(it, depth);
      const { args } = it;
      for (let j = 0; j < args.length; j++) if (args[j].op !== 'const') locals.used(args[j]);
      locals.release();
    }
    locals.leave(outer);
  }

  #instruction(it: Instr, depth: number): void {
    const { out } = this;
    if (it.variable) return this.#variable(it, this.linker.census.lifeOf(it.variable));
    if (it.wide || (it.args.length > 0 && it.args[0].wide)) return this.#vectors.encode(it);
    if (!this.#control(it, depth)) encodeScalar(out, it);
    if (it.type) out.pop(it);
  }

  #variable(it: Instr, variable: Life): void {
    const { out } = this;
    const reads = it.type !== undefined;
    if (variable.local === NO_LOCAL && it.op !== 'declare') outOfScope();
    for (let half = 0; half < out.halvesOf(variable); half++) {
      if (reads) out.pushLocal(variable, half);
      else out.push(it.args[0], half);
      out.pop(reads ? it : variable, half);
    }
    out.locals.used(variable);
    if (!reads || it.op === 'get') return;
    if (it.op === 'advance') out.push(it);
    out.push(it.args[0]);
    if (it.op === 'advance') out.code.raw(pick(SCALAR.add, typeOf(it)));
    out.pop(variable);
  }

  #control(it: Instr, depth: number): boolean {
    const { code } = this.out;
    switch (it.op) {
      case 'if':
        this.out.pushAll(it.args);
        code.raw(CODE.if, EMPTY_BLOCK);
        this.block(it.blocks[0], depth + 1);
        if (it.blocks[1].length > 0) code.raw(CODE.else);
        this.block(it.blocks[1], depth + 1);
        code.raw(CODE.end);
        return true;
      case 'loop':
        this.#vectors.withSignMasks(HAS_TURBOSHAFT ? it.blocks[0] : [], () => {
          code.raw(CODE.block, EMPTY_BLOCK, CODE.loop, EMPTY_BLOCK);
          this.block(it.blocks[0], 1);
          code.raw(CODE.br, 0, CODE.end, CODE.end);
        });
        return true;
      case 'breakIf':
        this.out.pushAll(it.args);
        code.raw(CODE.brIf).unsigned(depth);
        return true;
      case 'return':
        this.out.pushAll(it.args);
        code.raw(CODE.return);
        return true;
      case 'call':
        this.out.pushAll(it.args);
        code.raw(CODE.call).unsigned(this.linker.functionIndex(it.callee as Callee));
        return true;
      case 'callIndirect': {
        // The last argument is the place in the table.
        const signature = { params: it.args.slice(0, -1).map(typeOf), result: it.type };
        this.out.pushAll(it.args);
        code.raw(CODE.callIndirect).unsigned(this.linker.typeIndex(signature)).raw(0);
        return true;
      }
      default:
        return false;
    }
  }
}

export function encodeFunction(func: Func, linker: Linker): Bytes {
  const encoder = new FunctionEncoder(func, linker);
  encoder.block(func.body, 0);
  const { code, locals } = encoder.out;
  const body = new Bytes();
  return body.list(locals.types, (type) => body.instruction(1, type)).append(code.byte(CODE.end));
}
