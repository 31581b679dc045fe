import { LINE_WORDS } from './words.js';

/**
 * Lets threads sleep until another has something for them. Zeroed memory is its initial state.
 *
 *     waiter: const ticket = wakeUp.ticket(); if (nothingToDo()) wakeUp.wait(ticket);
 *     waker:  publishWork(); wakeUp.wake();
 *
 * No wake-up is lost, since all atomics fall in one order. If the waker's new epoch comes before the
 * ticket, the waiter sees the work. If it comes later, but before the waiter counts itself a sleeper,
 * `Atomics.wait` sees the new epoch and returns. If it comes later still, the waker sees the sleeper.
 */
export class WakeUp {
  static bytes(): number {
    return 4 * LINE_WORDS;
  }

  readonly #words: Int32Array;
  readonly #epoch: number;
  readonly #sleepers: number;

  constructor(words: Int32Array, address: number) {
    this.#words = words;
    this.#epoch = address >>> 2;
    this.#sleepers = this.#epoch + 1;
  }

  /** How many threads have stopped spinning. */
  get sleepers(): number {
    return Atomics.load(this.#words, this.#sleepers);
  }

  /** To be taken before looking for work. */
  ticket(): number {
    return Atomics.load(this.#words, this.#epoch);
  }

  /** Returns once `wake` has been called since the ticket was taken, or in time. A spin takes about 10 ns. */
  wait(ticket: number, spins = 0, timeoutMs = Infinity): void {
    for (let spin = 0; spin < spins; spin++) if (this.ticket() !== ticket) return;
    Atomics.add(this.#words, this.#sleepers, 1);
    Atomics.wait(this.#words, this.#epoch, ticket, timeoutMs);
    Atomics.sub(this.#words, this.#sleepers, 1);
  }

  /** `wait` for a thread with an event loop. Waiting does not by itself keep that loop alive. */
  async waitAsync(ticket: number, timeoutMs = Infinity): Promise<void> {
    Atomics.add(this.#words, this.#sleepers, 1);
    await Atomics.waitAsync(this.#words, this.#epoch, ticket, timeoutMs).value;
    Atomics.sub(this.#words, this.#sleepers, 1);
  }

  /** Releases every spinning waiter, and up to `count` sleeping ones. */
  wake(count = Infinity): void {
    Atomics.add(this.#words, this.#epoch, 1);
    if (this.sleepers > 0) Atomics.notify(this.#words, this.#epoch, count);
  }
}
