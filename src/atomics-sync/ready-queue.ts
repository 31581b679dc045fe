import { LINE_WORDS } from './words.js';

/** A stamp and an item. */
const SLOT_WORDS = 2;

function slotCount(capacity: number): number {
  return 2 ** (32 - Math.clz32(capacity));
}

/**
 * A first-in, first-out queue of non-negative integers, for any number of threads on either side. It has no
 * locks, and no call waits for another thread. Its users must never have more than `capacity` items in it.
 * Zeroed memory is an empty queue.
 *
 * Positions only count up, modulo 2^32. A pusher claims one, writes the item, and then stamps the slot with
 * the position after it. A popper that sees this stamp therefore sees the item, and all that the pusher did
 * before. Until the stamp is there the queue seems to end at that slot.
 */
export class ReadyQueue {
  static bytes(capacity: number): number {
    return 4 * (2 * LINE_WORDS + SLOT_WORDS * slotCount(capacity));
  }

  readonly #words: Int32Array;
  readonly #head: number;
  readonly #tail: number;
  readonly #slots: number;
  readonly #mask: number;

  constructor(words: Int32Array, address: number, capacity: number) {
    this.#words = words;
    this.#head = address >>> 2;
    this.#tail = this.#head + LINE_WORDS;
    this.#slots = this.#tail + LINE_WORDS;
    this.#mask = slotCount(capacity) - 1;
  }

  push(item: number): void {
    const position = Atomics.add(this.#words, this.#tail, 1);
    const slot = this.#slot(position);
    this.#words[slot + 1] = item;
    Atomics.store(this.#words, slot, (position + 1) | 0);
  }

  /** The oldest item, or -1 if there is none. */
  pop(): number {
    const words = this.#words;
    for (let position = Atomics.load(words, this.#head); ;) {
      const slot = this.#slot(position);
      const next = (position + 1) | 0;
      const lead = (Atomics.load(words, slot) - next) | 0;
      if (lead < 0) return -1;
      // A slot is used again only after the head has passed it. So if the exchange succeeds, the item is good.
      const item = words[slot + 1];
      const head = Atomics.compareExchange(words, this.#head, position, next);
      if (head === position) return item;
      position = head;
    }
  }

  /** Skips all items, and any slot whose pusher has died. No other thread may be using the queue. */
  clear(): void {
    Atomics.store(this.#words, this.#head, Atomics.load(this.#words, this.#tail));
  }

  #slot(position: number): number {
    return this.#slots + SLOT_WORDS * (position & this.#mask);
  }
}
