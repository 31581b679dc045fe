import { LIMITS } from '../../limits.js';
import type { Heap } from '../../memory/heap.js';
import { Mapping } from '../../memory/records.js';
import { BUS_SHIFT, MAPPING_SHIFT, Message, NO_SYMBOL, TAG_MASK, Tag } from '../protocol/words.js';

const MOST_STEPS = LIMITS.packetSteps.most;

/**
 * Reads the arguments of one message, as scsynth does: ints and floats stand in for each other, and a
 * missing argument, or one of another type, gives the default. Floats travel as their bits, which are
 * never boxed. Audio thread.
 */
export class Arguments {
  /** The index of the next argument. Set it back to read again. */
  at = 0;
  /** The work that the packet's commands have done beyond reading their arguments. */
  steps = 0;
  #end = 0;
  /** `#end`, until the packet has spent its steps. */
  #stop = 0;
  readonly #words: Int32Array;
  readonly #floats: Float32Array;
  readonly #bits = new Int32Array(new ArrayBuffer(4));
  readonly #float = new Float32Array(this.#bits.buffer);

  constructor(heap: Heap) {
    this.#words = heap.i32;
    this.#floats = heap.f32;
  }

  open(message: number): void {
    this.at = message + Message.arguments;
    this.#end = this.#stop = message + this.#words[message + Message.length];
  }

  /** Below one once the packet has spent its steps, which ends every loop over arguments. */
  get remaining(): number {
    return (this.#stop - this.at) >> 1;
  }

  /** Counts work that a few arguments can ask much of. Without that, one packet could hold up the sound for hours. */
  spend(steps: number): void {
    this.steps += steps;
    if (this.spent) this.#stop = 0;
  }

  get spent(): boolean {
    return this.steps > MOST_STEPS;
  }

  /** The next argument's `Tag`, or 0 at the end. */
  get tag(): number {
    return this.at < this.#end ? this.#words[this.at] & TAG_MASK : 0;
  }

  /** What kind of bus the next argument names, if it is a text like "c12". */
  get mapping(): number {
    return this.tag === Tag.symbol ? (this.#words[this.at] >> MAPPING_SHIFT) & 3 : Mapping.none;
  }

  skip(): void {
    if (this.at < this.#end) this.at += 2;
  }

  int(fallback = 0): number {
    const { tag, at } = this;
    this.skip();
    if (tag === Tag.int) return this.#words[at + 1];
    return tag === Tag.float ? this.#floats[at + 1] | 0 : fallback;
  }

  floatBits(): number {
    const { tag, at } = this;
    this.skip();
    if (tag !== Tag.int) return tag === Tag.float ? this.#words[at + 1] : 0;
    this.#float[0] = this.#words[at + 1];
    return this.#bits[0];
  }

  symbol(): number {
    const { tag, at } = this;
    this.skip();
    return tag === Tag.symbol ? this.#words[at + 1] : NO_SYMBOL;
  }

  /** The index in a text for which `mapping` is not `none`. */
  bus(): number {
    const bus = this.#words[this.at] >> BUS_SHIFT;
    this.skip();
    return bus;
  }
}
