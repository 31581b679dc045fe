/** Turns recorded code into plain code for one function: state, wires and captured values become memory. */
import { Frame, Synth } from '../../memory/records.js';
import { target } from '../../memory/target.js';
import { Bool, Int, bool, i32, view, when } from '../../wasm/index.js';
import {
  type Block,
  type Instr,
  type Variable,
  SPREADING,
  instr,
  newStamp,
  typeOf,
  withoutDeadCode,
} from '../../wasm/ir.js';
import { type LoopBody, type LoopShape, type Surroundings, writeLoop } from '../../wasm/loops.js';
import { currentBlock, emit, loadFrom, record, recordInto, storeTo } from '../../wasm/recorder.js';
import { Rewriter } from '../../wasm/rewriter.js';
import { allLanes } from '../../wasm/vectors.js';
import { INDEX, type Wire, isControl, loopOf, markOf } from '../builder/marks.js';
import type { SynthLayout } from '../builder/state.js';
import type { FrameLayout } from './frame-layout.js';
import { type LoopTraits, traitsOf } from './pieces.js';

/** The frame, as the base of wires. Each lane reads its own wires, even one that stands in for a missing voice. */
const WIRES = instr('placeholder', { type: 'i32' });

/** Turns a step's wires into loads and stores, or hands their samples straight on. */
class WireLowering extends Rewriter {
  readonly #samples = new Map<Wire, Instr>();
  /** The loads of wires, up to the first store of a step, which may be filling one. */
  readonly #head: Block = [];
  #stored = false;
  #address: Instr | undefined;

  constructor(private readonly layout: FrameLayout) {
    super();
  }

  lower(block: Block): LoopBody {
    recordInto(this.#head, () => (this.#address = new Int(WIRES).add(new Int(INDEX).shl(2)).instr));
    const tail = record(() => this.block(block));
    const live = newStamp();
    const rest = withoutDeadCode(tail, live);
    const head = withoutDeadCode(this.#head, live);
    return { index: INDEX, block: [...head, ...rest], head: head.length };
  }

  protected override instruction(it: Instr): Instr | undefined {
    // A running sum stays one, so that it can still be spread over lanes.
    if (SPREADING.has(it.op) && it.variable) {
      const variable = this.variables.get(it.variable) ?? it.variable;
      return emit(it.op, { ...it, variable, args: [this.value(it.args[0])] });
    }
    this.#stored ||= it.op === 'store';
    const mark = markOf(it);
    if ((mark?.kind !== 'read' && mark?.kind !== 'write') || !this.#address) return super.instruction(it);
    const offset = this.layout.offsets.get(mark.wire);
    const fetch = (address: Instr) =>
      recordInto(this.#stored ? currentBlock() : this.#head, () => loadFrom('f32', address, offset ?? 0));
    const sample =
      mark.kind === 'write' ? this.value(it.args[0]) : (this.#samples.get(mark.wire) ?? fetch(this.#address));
    this.#samples.set(mark.wire, sample);
    if (mark.kind === 'write' && offset !== undefined) storeTo(this.#address, offset, sample);
    return sample;
  }
}

export interface Layouts {
  readonly synth: SynthLayout;
  readonly frame: FrameLayout;
}

export class StageWriter extends Rewriter implements Surroundings {
  readonly spaced: Surroundings['spaced'];
  readonly #frame: Instr;
  readonly #synth: Instr;

  /** With `voices`, a vector of four frames, everything that it fetches is a vector too. */
  constructor(
    private readonly layouts: Layouts,
    frame: Int,
    voices?: Int,
  ) {
    super();
    this.#frame = (voices ?? frame).instr;
    this.#synth = view(Frame, voices ?? frame).synth.instr;
    this.values.set(WIRES, frame.instr);
    this.spaced = voices && { address: WIRES, first: frame.instr, stride: target().map.frameBytes };
  }

  /** Writes pieces as one loop. In a `voices` stage without vectors of frames, that is the loop for one voice. */
  loop(loops: readonly LoopTraits[], planned: LoopShape): void {
    const shape = planned === 'voices' && !this.spaced ? 'scalar' : planned;
    const write = (block: Block, as: LoopShape) => {
      writeLoop(new WireLowering(this.layouts.frame).lower(block), as, i32(target().config.blockSize), this);
    };
    const fallback = loops.some((loop) => loop.fallback !== loop.shape) ? 'scalar' : shape;
    const general = () =>
      write(
        loops.flatMap((loop) => loop.general),
        fallback,
      );
    const conditions = loops.flatMap((loop) => loop.steady?.when ?? []);
    if (conditions.length === 0) return general();
    const steady = conditions.reduce(
      (all, condition) => all.and(new Bool(this.value(condition))),
      bool(true),
    );
    when(
      allLanes(steady),
      () =>
        write(
          loops.flatMap((loop) => loop.steady?.block ?? loop.general),
          shape,
        ),
      general,
    );
  }

  override value(original: Instr): Instr {
    if (isControl(original)) return loadFrom('f32', this.#synth, Synth.bytes + original.imm);
    const kept = this.layouts.synth.offsets.get(original);
    if (kept !== undefined) return loadFrom(typeOf(original), this.#synth, kept);
    const own = this.values.get(original);
    if (own) return own;
    const mark = markOf(original);
    if (mark?.kind === 'frame') return this.#frame;
    if (mark?.kind === 'synth') return this.#synth;
    if (mark?.kind === 'state') return new Int(this.#synth).add(mark.offset).instr;
    const offset = this.layouts.frame.offsets.get(mark?.kind === 'wire' ? mark.wire : original);
    if (offset === undefined) return original;
    return mark ? new Int(this.#frame).add(offset).instr : loadFrom(typeOf(original), this.#frame, offset);
  }

  override read(variable: Variable): Instr {
    const home = this.#homeOf(variable);
    return home ? loadFrom(variable.type, home.base, home.offset) : super.read(variable);
  }

  override write(variable: Variable, value: Instr): void {
    const home = this.#homeOf(variable);
    if (home) storeTo(home.base, home.offset, value);
    else super.write(variable, value);
  }

  protected override declare(variable: Variable, initial: Instr): void {
    if (this.#homeOf(variable)) this.write(variable, initial);
    else super.declare(variable, initial);
  }

  protected override instruction(it: Instr): Instr | undefined {
    const loop = loopOf(it);
    if (loop) {
      const traits = traitsOf(loop);
      return void this.loop([traits], traits.shape);
    }
    if (isControl(it)) return undefined;
    const copy = super.instruction(it);
    const home = copy?.type && this.#homeOf(it);
    if (home) storeTo(home.base, home.offset, copy);
    return copy;
  }

  #homeOf(what: Variable | Instr): { base: Instr; offset: number } | undefined {
    const inSynth = this.layouts.synth.offsets.get(what);
    const offset = inSynth ?? this.layouts.frame.offsets.get(what);
    return offset === undefined
      ? undefined
      : { base: inSynth === undefined ? this.#frame : this.#synth, offset };
  }
}
