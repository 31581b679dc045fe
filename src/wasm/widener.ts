import { type Instr, type Variable, WIDTH, constant, instructionCount, typeOf } from './ir.js';
import {
  branch,
  declare,
  emit,
  fromLanes,
  loadFrom,
  operate,
  shuffleLanes,
  splat,
  storeTo,
} from './recorder.js';
import { Rewriter } from './rewriter.js';
import { RowLoader } from './row-loader.js';
import { Float } from './values.js';

/** An integer whose lanes are `first`, `first + stride`, `first + 2 * stride`... */
interface Progression {
  readonly first: Instr;
  readonly stride: number;
}

const int = (value: number): Instr => constant('i32', value);
const add = (a: Instr, b: Instr): Instr => operate('add', 'i32', a, b);

/** A masked arm of more instructions than this is worth a jump when no lane takes it. */
const SHORT_ARM = 10;

/**
 * Rewrites the body of a loop to work on four lanes. Whatever depends on a wide value becomes wide, and
 * the rest stays scalar. Branches become masks, and evenly spaced addresses become single loads and stores.
 */
export class Widener extends Rewriter {
  readonly #progressions = new Map<Instr, Progression>();
  /** Which lanes take the branch being rewritten. */
  #mask: Instr | undefined;
  #rows: RowLoader | undefined;

  /** `lanesAreSteps`: the lanes are consecutive turns of the loop, and not independent copies of it. */
  constructor(private readonly lanesAreSteps: boolean) {
    super();
  }

  /** Makes `original` count up by `stride` from lane to lane. */
  spread(original: Instr, first: Instr, stride: number): void {
    const offsets = fromLanes((lane) => int(lane * stride));
    this.values.set(original, add(first, offsets));
    this.#progressions.set(original, { first, stride });
  }

  override block(block: readonly Instr[]): void {
    const outer = this.#rows;
    this.#rows = new RowLoader(block);
    super.block(block);
    this.#rows = outer;
  }

  override write(original: Variable, value: Instr): void {
    const mask = this.#mask;
    super.write(original, mask ? operate('select', original.type, mask, value, this.read(original)) : value);
  }

  protected override declare(original: Variable, initial: Instr): void {
    this.variables.set(original, declare(initial, true));
  }

  protected override instruction(it: Instr): Instr | undefined {
    if (it.op === 'if') return void this.#masked(it);
    if (it.op === 'load' || it.op === 'store') return this.#access(it);
    const progression = this.#progression(it);
    if (progression) this.#progressions.set(it, progression);
    return super.instruction(it);
  }

  /** Every lane of the counter holds its value at the first of the four steps. */
  protected override advance(counter: Variable, step: Instr): Instr {
    if (!this.lanesAreSteps) return super.advance(counter, step);
    const before = this.read(counter);
    if (!step.wide) {
      // Counting back from the new sum keeps V8 from sinking the step's broadcast into the loop.
      const after = add(before, operate('mul', 'i32', step, int(WIDTH)));
      this.write(counter, after);
      return add(
        after,
        operate(
          'mul',
          'i32',
          step,
          fromLanes((lane) => int(lane - WIDTH)),
        ),
      );
    }
    const zero = splat(int(0));
    const pairs = add(step, shuffleLanes(zero, step, [3, 4, 5, 6]));
    const sums = add(pairs, shuffleLanes(zero, pairs, [0, 1, 4, 5]));
    this.write(counter, add(before, shuffleLanes(sums, sums, [3, 3, 3, 3])));
    return add(before, operate('sub', 'i32', sums, step));
  }

  /** The variable's first lane holds the value from the last of the four steps before. */
  protected override exchange(variable: Variable, value: Instr): Instr {
    if (!this.lanesAreSteps) return super.exchange(variable, value);
    const turned = shuffleLanes(value, value, [3, 0, 1, 2]);
    return shuffleLanes(super.exchange(variable, turned), turned, [0, 5, 6, 7]);
  }

  /** Every lane of the level holds its value after the last of the four steps. */
  protected override accumulate(level: Variable, value: Instr, decay: number): Instr {
    if (!this.lanesAreSteps) return super.accumulate(level, value, decay);
    const power = (exponent: number) => constant('f32', decay ** exponent);
    const plus = (sum: Instr, earlier: Instr, weight: Instr) =>
      new Float(earlier).mulAdd(new Float(weight), new Float(sum)).instr;
    const [zero, values] = [splat(constant('f32', 0)), value.wide ? value : splat(value)];
    const pairs = plus(values, shuffleLanes(zero, values, [3, 4, 5, 6]), power(1));
    const fours = plus(pairs, shuffleLanes(zero, pairs, [2, 3, 4, 5]), power(2));
    const sums = plus(
      fours,
      this.read(level),
      fromLanes((lane) => power(lane + 1)),
    );
    this.write(level, shuffleLanes(sums, sums, [3, 3, 3, 3]));
    return sums;
  }

  #masked(it: Instr): void {
    const condition = this.value(it.args[0]);
    // Where all lanes go the same way, a branch stays a branch.
    if (!condition.wide) return void super.instruction(it);
    const outer = this.#mask;
    for (const [side, arm] of it.blocks.entries()) {
      if (arm.length === 0) continue;
      const taken = side === 0 ? condition : operate('not', 'bool', condition);
      const mask = outer ? operate('and', 'bool', outer, taken) : taken;
      const write = () => {
        this.#mask = mask;
        this.block(arm);
      };
      if (instructionCount(arm) <= SHORT_ARM) write();
      else branch(emit('any', { type: 'bool', args: [mask] }), write);
    }
    this.#mask = outer;
  }

  #access(it: Instr): Instr | undefined {
    const spaced = this.#progressions.get(it.args[0]);
    const address = spaced?.first ?? this.value(it.args[0]);
    if (it.op === 'load')
      return this.#rows?.load(it, address) ?? loadFrom(typeOf(it), address, it.imm, spaced?.stride);
    storeTo(address, it.imm, this.value(it.args[1]), spaced?.stride);
    return undefined;
  }

  #progression(it: Instr): Progression | undefined {
    if (it.type !== 'i32' || !it.args.some((arg) => this.#progressions.has(arg))) return undefined;
    const [a, b] = it.args.map((arg) => this.#progressions.get(arg) ?? { first: this.value(arg), stride: 0 });
    if (!b || a.first.wide || b.first.wide) return undefined;
    const factor = b.first.op === 'const' && b.stride === 0 ? b.first.imm : undefined;
    const spaced = (op: 'add' | 'sub' | 'mul' | 'shl', stride: number) =>
      stride > 0 ? { first: operate(op, 'i32', a.first, b.first), stride } : undefined;
    if (it.op === 'add') return spaced(it.op, a.stride + b.stride);
    if (it.op === 'sub') return spaced(it.op, a.stride - b.stride);
    if (it.op === 'mul' && factor !== undefined) return spaced(it.op, a.stride * factor);
    if (it.op === 'shl' && factor !== undefined) return spaced(it.op, a.stride << factor);
    return undefined;
  }
}
