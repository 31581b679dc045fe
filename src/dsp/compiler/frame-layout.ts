/** Gives a place in the frame to whatever passes from one function of a def to another, and to wires. */
import { Frame } from '../../memory/records.js';
import { target } from '../../memory/target.js';
import { type Block, type Instr, type Variable, capturesOf, sizeOf, typeOf } from '../../wasm/ir.js';
import { CACHE_LINE, VECTOR_BYTES, alignUp } from '../../wasm/struct.js';
import { type Wire, isControl, markOf } from '../builder/marks.js';
import type { SynthLayout } from '../builder/state.js';
import type { Step } from './fusion.js';

export class FrameLayout {
  /** From the start of the frame. A wire that never leaves its loop has none. */
  readonly offsets = new Map<Instr | Variable | Wire, number>();
  wireCount = 0;
  #end = Frame.bytes;

  constructor(functions: readonly Block[], steps: readonly Step[], synth: SynthLayout) {
    const scratch = new Map<Instr, number>();
    for (const { values, variables } of functions.map(capturesOf)) {
      for (const value of values) {
        const mark = markOf(value);
        if (mark?.kind === 'scratch') scratch.set(value, mark.bytes);
        else if (
          value.op !== 'placeholder' &&
          value.op !== 'param' &&
          !isControl(value) &&
          !synth.offsets.has(value)
        )
          this.#reserve(value, sizeOf(typeOf(value)));
      }
      for (const variable of variables)
        if (!synth.offsets.has(variable)) this.#reserve(variable, sizeOf(variable.type));
    }
    this.#placeWires(steps);
    for (const [value, bytes] of scratch) this.#reserve(value, bytes, VECTOR_BYTES);
    if (this.#end > target().map.frameBytes) {
      throw new RangeError(
        `it needs ${this.wireCount} wires at once, which is more than there is room for; raise -w`,
      );
    }
  }

  #reserve(what: Instr | Variable, bytes: number, alignment = bytes): void {
    if (this.offsets.has(what)) return;
    this.offsets.set(what, alignUp(this.#end, alignment));
    this.#end = alignUp(this.#end, alignment) + bytes;
  }

  /** A wire's memory is reused, latest first, from the step after its last use. */
  #placeWires(steps: readonly Step[]): void {
    const { blockBytes } = target().map;
    const base = alignUp(this.#end, CACHE_LINE);
    const wiresOf = (step: Step) =>
      new Set(step.pieces.flatMap(({ needs }) => [...needs.written, ...needs.streamed, ...needs.addressed]));
    const lastUse = new Map<Wire, Step>();
    for (const step of steps) for (const wire of wiresOf(step)) lastUse.set(wire, step);
    const spare: number[] = [];
    for (const step of steps) {
      const wires = [...wiresOf(step)];
      for (const wire of wires) {
        const fusedAway =
          step.shape &&
          lastUse.get(wire) === step &&
          !step.pieces.some(({ needs }) => needs.addressed.has(wire));
        if (!this.offsets.has(wire) && !fusedAway)
          this.offsets.set(wire, spare.pop() ?? base + blockBytes * this.wireCount++);
      }
      for (const wire of wires) {
        const offset = this.offsets.get(wire);
        if (offset !== undefined && lastUse.get(wire) === step) spare.push(offset);
      }
    }
    this.#end = base + blockBytes * this.wireCount;
  }
}
