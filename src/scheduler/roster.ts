import { LINE_WORDS } from '../atomics-sync/words.js';

/**
 * Which helpers are at work. One that dies may leave the queues and counts in any state, so all the others
 * are then halted until the audio thread has put those right. Zeroed memory is its initial state.
 *
 * A helper signs in and then looks for a halt; the audio thread sees a halt and then looks for helpers. All
 * atomics fall in one order, so either the helper sees the halt and takes no job, or it is waited for.
 */
export class Roster {
  static bytes(threads: number): number {
    return 4 * LINE_WORDS * Math.ceil(threads / LINE_WORDS);
  }

  readonly #words: Int32Array;
  /** The halt lies in the audio thread's place, and a word for each helper follows. */
  readonly #halt: number;
  readonly #threads: number;

  constructor(words: Int32Array, address: number, threads: number) {
    this.#words = words;
    this.#halt = address >>> 2;
    this.#threads = threads;
  }

  get halted(): boolean {
    return Atomics.load(this.#words, this.#halt) !== 0;
  }

  set halted(halted: boolean) {
    Atomics.store(this.#words, this.#halt, halted ? 1 : 0);
  }

  get isEmpty(): boolean {
    for (let helper = 1; helper < this.#threads; helper++) {
      if (Atomics.load(this.#words, this.#halt + helper) !== 0) return false;
    }
    return true;
  }

  signIn(helper: number): void {
    Atomics.store(this.#words, this.#halt + helper, 1);
  }

  signOut(helper: number): void {
    Atomics.store(this.#words, this.#halt + helper, 0);
  }
}
