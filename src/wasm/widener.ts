import { type Instr, type Variable, constant, instructionCount } from './ir.js';
import { EACH_LANE, LANES } from './lanes.js';
import { branch, declare, emit, fromLanes, loadFrom, operate, shuffleLanes, splat } from './recorder.js';
import { RowLoader } from './row-loader.js';
import { type Progression, Stepper } from './stepper.js';
import { Float } from './values.js';

const int = (value: number): Instr => constant('i32', value);
const add = (a: Instr, b: Instr): Instr => operate('add', 'i32', a, b);

/** A masked arm of more instructions than this is worth a jump when no lane takes it. */
const SHORT_ARM = 10;

/**
 * Rewrites the body of a loop to work on four lanes. Whatever depends on a wide value becomes wide, and
 * the rest stays scalar. Branches become masks, and evenly spaced addresses become single loads and stores.
 */
export class Widener extends Stepper {
  /** Which lanes take the branch being rewritten. */
  #mask: Instr | undefined;
  #rows: RowLoader | undefined;
  /** Integers from memory, lane by lane. As addresses, these cost less than lanes taken out of a vector. */
  readonly #fetched = new Map<Instr, Instr[]>();
  /** Integers that depend on the lane, but not on the turn. All copies of the body share what is loaded there. */
  readonly #byLane = new Set<Instr>();
  /** Whether the body stores to places that do not move on with the turns. */
  #revisits = false;
  /** Counters with a steady step, whose lanes hold their values at the four steps. */
  readonly #staggered = new Set<Variable>();

  /** `lanesAreSteps`: the lanes are consecutive turns of the loop, and not independent copies of it. */
  constructor(private readonly lanesAreSteps: boolean) {
    super();
  }

  /** The first value of a counter that the body advances by the same `step` in every turn. */
  stagger(counter: Variable, first: Instr, step: Instr): Instr {
    this.#staggered.add(counter);
    return add(first, operate('mul', 'i32', step, fromLanes(int)));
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
    if (it.op === 'store' && !this.progressions.get(it.args[0])?.pace) this.#revisits = true;
    return super.instruction(it);
  }

  protected override load(it: Instr, address: Instr, offset: number, stride: number): Instr {
    if (this.ahead > 0 && this.#byLane.has(it.args[0]) && !this.#revisits) return this.value(it);
    const addresses = this.#fetched.get(it.args[0]);
    if (addresses) return emit('load', { type: it.type, wide: true, args: addresses, imm: offset });
    if (it.type === 'i32' && stride !== 0)
      this.#fetched.set(
        it,
        EACH_LANE.map((lane) => loadFrom('i32', address, offset + lane * stride)),
      );
    // A load of one float for each turn is meant for all its lanes.
    if (it.type === 'f32' && stride === 0 && !address.wide && this.progressions.has(it.args[0]))
      return emit('load', { type: 'f32', wide: true, args: [address], imm: offset });
    const row = stride === 0 ? this.#rows?.load(it, address) : undefined;
    return row ?? super.load(it, address, offset, stride);
  }

  protected override progression(it: Instr): Progression | undefined {
    const isLane = this.#masksIndex(it, LANES - 1);
    const byLane = (arg: Instr) => this.#byLane.has(arg);
    const stays = (arg: Instr) => byLane(arg) || arg.op === 'const' || this.captured.has(arg);
    if (isLane || (it.args.some(byLane) && it.args.every(stays))) this.#byLane.add(it);
    if (isLane) return { first: int(0), stride: 1, pace: 0 };
    const index = this.#masksIndex(it, -LANES) ? this.progressions.get(it.args[0]) : undefined;
    return index ? { ...index, stride: 0 } : super.progression(it);
  }

  /** A vector starts at a multiple of four steps, so the index splits into the lane and a part that all lanes share. */
  #masksIndex({ op, args }: Instr, mask: number): boolean {
    const masks = this.lanesAreSteps && op === 'and' && args[0] === this.index?.original;
    return masks && args[1].op === 'const' && args[1].imm === mask;
  }

  /** Unless it is staggered, every lane of the counter holds its value at the first of the four steps. */
  protected override advance(counter: Variable, step: Instr): Instr {
    if (!this.lanesAreSteps) return super.advance(counter, step);
    const before = this.read(counter);
    if (this.#staggered.has(counter)) {
      this.write(counter, add(before, operate('mul', 'i32', step, int(LANES))));
      return before;
    }
    if (!step.wide) {
      // Counting back from the new sum keeps V8 from sinking the step's broadcast into the loop.
      const after = add(before, operate('mul', 'i32', step, int(LANES)));
      this.write(counter, after);
      return add(
        after,
        operate(
          'mul',
          'i32',
          step,
          fromLanes((lane) => int(lane - LANES)),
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
}
