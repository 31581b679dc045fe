import type { Futex } from './futex.js';
import { LINE_WORDS } from './words.js';

/** More than there can be sleepers. */
const ALL = 2 ** 16;

/** Tells native code how to `wake` up to `count` threads that sleep on the kernel's futex. */
export interface Alarm {
  readonly words: Int32Array;
  readonly epoch: number;
  count: number;
}

/**
 * Lets threads sleep until another has something for them. Zeroed memory is its initial state.
 *
 *     waiter: const ticket = wakeUp.ticket(); if (nothingToDo()) wakeUp.wait(ticket);
 *     waker:  publishWork(); wakeUp.wake();
 *
 * No wake-up is lost, since all atomics fall in one order. If the waker's new epoch comes before the
 * ticket, the waiter sees the work. If it comes later, but before the waiter counts itself a sleeper,
 * the futex sees the new epoch and returns. If it comes later still, the waker sees the sleeper.
 */
export class WakeUp {
  static bytes(): number {
    return 4 * LINE_WORDS;
  }

  readonly #words: Int32Array;
  readonly #futex: Futex;
  readonly #epoch: number;
  readonly #sleepers: number;

  /** Every thread must give the same kind of `futex`. */
  constructor(words: Int32Array, address: number, futex: Futex = Atomics) {
    this.#futex = futex;
    this.#words = words;
    this.#epoch = address >>> 2;
    this.#sleepers = this.#epoch + 1;
  }

  /** How many threads have stopped spinning. */
  get sleepers(): number {
    return Atomics.load(this.#words, this.#sleepers);
  }

  newAlarm(): Alarm {
    return { words: this.#words, epoch: this.#epoch, count: 0 };
  }

  /** To be taken before looking for work. */
  ticket(): number {
    return Atomics.load(this.#words, this.#epoch);
  }

  /** Whether `wake` has been called since the ticket was taken, or is within so many spins of about 10 ns. */
  spin(ticket: number, spins: number): boolean {
    for (let spin = 0; spin < spins; spin++) if (this.ticket() !== ticket) return true;
    return false;
  }

  /** Sleeps until `wake` has been called since the ticket was taken. It may return sooner. */
  wait(ticket: number): void {
    Atomics.add(this.#words, this.#sleepers, 1);
    this.#futex.wait(this.#words, this.#epoch, ticket);
    Atomics.sub(this.#words, this.#sleepers, 1);
  }

  /** `wait` for a thread with an event loop, which waiting does not keep alive. The futex must be `Atomics`. */
  async waitAsync(ticket: number): Promise<void> {
    Atomics.add(this.#words, this.#sleepers, 1);
    await Atomics.waitAsync(this.#words, this.#epoch, ticket).value;
    Atomics.sub(this.#words, this.#sleepers, 1);
  }

  /** Releases every spinning waiter, and up to `count` sleeping ones. */
  wake(count = ALL): void {
    Atomics.add(this.#words, this.#epoch, 1);
    if (count > 0 && this.sleepers > 0) this.#futex.notify(this.#words, this.#epoch, count);
  }
}
