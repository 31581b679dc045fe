/** Lays out what a synth remembers from block to block. */
import { type Instr, type Type, type Variable, sizeOf } from '../../wasm/ir.js';
import { VECTOR_BYTES, alignUp } from '../../wasm/struct.js';

/** Sizes are 32-bit integers in the pool. */
const MOST_BYTES = 2 ** 30;

export class SynthLayout {
  /** Where each state variable or kept value lies, from the start of the synth. */
  readonly offsets = new Map<Variable | Instr, number>();

  constructor(public bytes: number) {}

  reserve(bytes: number, alignment = VECTOR_BYTES): number {
    const offset = alignUp(this.bytes, alignment);
    if (!(bytes >= 0 && offset + bytes < MOST_BYTES))
      throw new RangeError(`a synth cannot hold ${bytes} more bytes`);
    this.bytes = offset + bytes;
    return offset;
  }

  variable(type: Type): Variable {
    const variable = { type, wide: false };
    this.keep(variable);
    return variable;
  }

  /** Makes something last from block to block. */
  keep(what: Variable | Instr): void {
    const bytes = sizeOf(what.type ?? 'i32');
    if (!this.offsets.has(what)) this.offsets.set(what, this.reserve(bytes, bytes));
  }
}

/**
 * The state of one unit. A UGen's function runs twice, for the synth's start and for its blocks,
 * and finds the same state again by declaring it in the same order.
 */
export class UnitState {
  /** Made on first use. */
  doneFlag: Variable | undefined;
  /** The offsets in the synth between which all that it has declared lies, in whole words. */
  readonly extent = { start: Infinity, end: 0 };
  readonly #declared: { readonly kind: Type | number; readonly slot: Variable | number }[] = [];
  #next = 0;
  #sealed = false;

  constructor(private readonly layout: SynthLayout) {}

  done(): Variable {
    return (this.doneFlag ??= this.layout.variable('bool'));
  }

  variable(type: Type): Variable {
    return this.#declare(type, () => this.layout.variable(type));
  }

  /** The offset of so many bytes within the synth. */
  memory(bytes: number): number {
    return this.#declare(bytes, () => this.layout.reserve(bytes));
  }

  /** Ends one run of the UGen's function. */
  rewind(): void {
    if (this.#next !== this.#declared.length) this.#mismatch();
    this.#next = 0;
    this.#sealed = true;
  }

  #declare<T extends Variable | number>(kind: Type | number, make: () => T): T {
    if (!this.#sealed) {
      this.extent.start = Math.min(this.extent.start, alignUp(this.layout.bytes, 4));
      this.#declared.push({ kind, slot: make() });
      this.extent.end = alignUp(this.layout.bytes, 4);
    }
    const declared = this.#declared.at(this.#next++);
    return declared?.kind === kind ? (declared.slot as T) : this.#mismatch();
  }

  #mismatch(): never {
    throw new Error('it declares other state for its blocks than for its start');
  }
}
