import { type Instr, constant, typeOf } from './ir.js';
import { loadFrom, operate, storeTo } from './recorder.js';
import { Rewriter } from './rewriter.js';
import { VECTOR_BYTES } from './struct.js';

/** An integer that is `first + lane * stride + ahead * pace`. */
export interface Progression {
  readonly first: Instr;
  readonly stride: number;
  readonly pace: number;
}

/** No array lies this near the start of memory, so an address less so much does not wrap around. */
const FARTHEST_AHEAD = 4096;

/**
 * Rewrites the body of a loop, perhaps several times in a row. It follows the integers that move evenly from turn
 * to turn and from lane to lane, so that all those loads and stores need only one address.
 */
export class Stepper extends Rewriter {
  readonly progressions = new Map<Instr, Progression>();
  /** The values that come from outside the loop, apart from its index. */
  readonly captured = new Set<Instr>();
  /** How many turns lie between this copy of the body and the first. */
  ahead = 0;
  /** The number of the turn, and the same as a single float if that is counted too. */
  index: { readonly original: Instr; readonly asFloat: Instr | undefined } | undefined;

  protected override instruction(it: Instr): Instr | undefined {
    if (it.op === 'convert' && it.type === 'f32' && it.args[0] === this.index?.original)
      return this.index.asFloat ?? super.instruction(it);
    if ((it.op === 'load' || it.op === 'store') && !it.wide) return this.#access(it);
    if (it.type === 'i32' && it.args.length === 2) {
      const progression = this.progression(it);
      if (progression) this.progressions.set(it, progression);
      else this.progressions.delete(it);
    }
    return super.instruction(it);
  }

  protected load(it: Instr, address: Instr, offset: number, stride: number): Instr {
    return loadFrom(typeOf(it), address, offset, stride);
  }

  protected progression(it: Instr): Progression | undefined {
    if (!this.progressions.has(it.args[0]) && !this.progressions.has(it.args[1])) return undefined;
    const [a, b] = it.args.map(
      (arg) => this.progressions.get(arg) ?? { first: this.value(arg), stride: 0, pace: 0 },
    );
    if (a.first.wide || b.first.wide) return undefined;
    const factor = b.first.op === 'const' && b.stride === 0 && b.pace === 0 ? b.first.imm : undefined;
    const spaced = (op: 'add' | 'sub' | 'mul' | 'shl', stride: number, pace: number) =>
      stride >= 0 && pace >= 0 ? { first: operate(op, 'i32', a.first, b.first), stride, pace } : undefined;
    if (it.op === 'add') return spaced(it.op, a.stride + b.stride, a.pace + b.pace);
    if (it.op === 'sub') return spaced(it.op, a.stride - b.stride, a.pace - b.pace);
    if (it.op === 'mul' && factor !== undefined) return spaced(it.op, a.stride * factor, a.pace * factor);
    if (it.op === 'shl' && factor !== undefined) return spaced(it.op, a.stride << factor, a.pace << factor);
    return undefined;
  }

  #access(it: Instr): Instr | undefined {
    const spaced = this.progressions.get(it.args[0]);
    const further = this.ahead * (spaced?.pace ?? 0);
    // V8 gives each offset of a load into one lane a register of its own.
    const inLanes = (spaced?.stride ?? 0) > VECTOR_BYTES;
    const inOffset = inLanes ? -it.imm : further <= FARTHEST_AHEAD ? further : 0;
    const address = spaced
      ? operate('add', 'i32', spaced.first, constant('i32', further - inOffset))
      : this.value(it.args[0]);
    if (it.op === 'load') return this.load(it, address, it.imm + inOffset, spaced?.stride ?? 0);
    storeTo(address, it.imm + inOffset, this.value(it.args[1]), spaced?.stride);
    return undefined;
  }
}
