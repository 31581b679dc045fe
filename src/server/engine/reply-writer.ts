import { LIMITS } from '../../limits.js';
import type { Heap } from '../../memory/heap.js';
import type { Layout } from '../protocol/layout.js';
import { MAX_RECORD_WORDS, NO_CLIENT, Reply, ReplyRecord, Tag } from '../protocol/words.js';

/**
 * How many words of the ring must be free for a reply. When the control thread falls behind, the
 * chatter of units is lost first; then new commands wait; and what the control thread counts on comes last.
 * No other reply eats into `answer`, which holds a report for every ticket that can be out at once.
 */
export const Headroom = {
  essential: 0,
  answer: (3 * MAX_RECORD_WORDS) / 4,
  command: (7 * MAX_RECORD_WORDS) / 4,
  chatter: (15 * MAX_RECORD_WORDS) / 8,
} as const;

const MOST_WORDS = ReplyRecord.arguments + 2 * LIMITS.packetValues.most;

/** Writes replies for the control thread, one at a time: `begin`, the values, `send`. Audio thread. */
export class ReplyWriter {
  readonly #draft = new Int32Array(MAX_RECORD_WORDS);
  readonly #floats = new Float32Array(this.#draft.buffer);
  readonly #words: Int32Array;
  #length = 0;
  #lost = 0;
  #unannounced = false;

  constructor(
    heap: Heap,
    private readonly layout: Layout,
  ) {
    this.#words = heap.i32;
  }

  begin(kind: number, client: number = NO_CLIENT): this {
    this.#draft[ReplyRecord.kind] = kind;
    this.#draft[ReplyRecord.client] = client;
    this.#length = ReplyRecord.arguments;
    return this;
  }

  get values(): number {
    return (this.#length - ReplyRecord.arguments) >> 1;
  }

  /** Whether the reply has outgrown a record. Further values are then ignored, and it cannot be sent. */
  get overflowed(): boolean {
    return this.#length > MOST_WORDS;
  }

  add(tag: number, value: number): this {
    if (this.overflowed) return this;
    this.#length += 2;
    if (this.overflowed) return this;
    this.#draft[this.#length - 2] = tag;
    this.#draft[this.#length - 1] = value;
    return this;
  }

  int(value: number): this {
    return this.add(Tag.int, value);
  }

  floatBits(bits: number): this {
    return this.add(Tag.float, bits);
  }

  /** Takes the number from an array, since passing it would box it. */
  float(from: Float64Array, index: number): this {
    this.add(Tag.float, 0);
    if (!this.overflowed) this.#floats[this.#length - 1] = from[index];
    return this;
  }

  hasRoom(words: number): boolean {
    return this.layout.replies.reserve(words) >= 0;
  }

  send(headroom: number = Headroom.answer): boolean {
    if (this.overflowed) return false;
    const length = this.#length;
    const ring = this.layout.replies;
    if (!this.hasRoom(Math.max(length + Math.min(headroom, Headroom.answer), headroom))) {
      this.#lost++;
      return false;
    }
    const start = ring.reserve(length);
    for (let i = 0; i < length; i++) this.#words[start + i] = this.#draft[i];
    ring.commit(length);
    this.#unannounced = true;
    return true;
  }

  /** Wakes the control thread, if there is anything new for it. */
  announce(): void {
    if (this.#lost > 0 && this.hasRoom(Headroom.chatter)) {
      this.begin(Reply.lost).int(this.#lost).send();
      this.#lost = 0;
    }
    if (this.#unannounced) this.layout.repliesReady.wake();
    this.#unannounced = false;
  }
}
