import { LINE_WORDS } from './words.js';

/** Stands in place of a record's length: the next record is at the start. */
const WRAP = -1;

/**
 * A queue of whole records of 32-bit words, from one producer thread to one consumer thread. Records are
 * written and read in place, each in one piece. Zeroed memory is an empty ring.
 *
 * Each position has one writer, which stores it atomically after it has finished with the words that it
 * hands over. The other side loads it atomically before it touches them, so the words need no atomics.
 */
export class Ring {
  static bytes(capacityWords: number): number {
    return 4 * (2 * LINE_WORDS + capacityWords);
  }

  /** The longest record that always fits once the ring has emptied. */
  readonly maxRecordWords: number;

  readonly #words: Int32Array;
  readonly #capacity: number;
  readonly #writePosition: number;
  readonly #readPosition: number;
  readonly #data: number;
  #reserved = 0;
  #peeked = 0;

  /** `address` is in bytes. The indices that the ring returns are indices of `words`. */
  constructor(words: Int32Array, address: number, capacityWords: number) {
    this.#words = words;
    this.#capacity = capacityWords;
    this.#writePosition = address >>> 2;
    this.#readPosition = this.#writePosition + LINE_WORDS;
    this.#data = this.#readPosition + LINE_WORDS;
    this.maxRecordWords = (capacityWords >> 1) - 2;
  }

  /** Producer: where to write a record of up to `maxWords`, or -1 if there is no room. It may be abandoned. */
  reserve(maxWords: number): number {
    const write = this.#words[this.#writePosition];
    const read = Atomics.load(this.#words, this.#readPosition);
    const needed = 1 + maxWords;
    // One word always stays free: equal positions then mean empty, and there is room for WRAP.
    if (write + needed < (read > write ? read : this.#capacity)) this.#reserved = write;
    else if (read <= write && needed < read) this.#reserved = 0;
    else return -1;
    return this.#data + this.#reserved + 1;
  }

  /** Producer: publishes the first `length` words of the last reservation. */
  commit(length: number): void {
    const write = this.#words[this.#writePosition];
    if (this.#reserved !== write) this.#words[this.#data + write] = WRAP;
    this.#words[this.#data + this.#reserved] = length;
    Atomics.store(this.#words, this.#writePosition, this.#reserved + 1 + length);
  }

  /** Consumer: where the oldest record starts, or -1 if there is none. */
  peek(): number {
    const read = this.#words[this.#readPosition];
    if (read === Atomics.load(this.#words, this.#writePosition)) return -1;
    this.#peeked = this.#words[this.#data + read] === WRAP ? 0 : read;
    return this.#data + this.#peeked + 1;
  }

  /** Consumer: how many words the record from `peek` has. */
  get length(): number {
    return this.#words[this.#data + this.#peeked];
  }

  /** Consumer: gives the record from `peek` back to the producer. */
  release(): void {
    Atomics.store(this.#words, this.#readPosition, this.#peeked + 1 + this.length);
  }
}
