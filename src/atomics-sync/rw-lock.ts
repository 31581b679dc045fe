/**
 * A reader-writer spin lock for generated code: one word, 0 when free. It counts its readers, and is
 * negative while a writer holds it. Readers never wait for a writer that is itself only waiting; that
 * cannot starve the writer, since a block has only so many readers.
 *
 * Taking and releasing are sequentially consistent read-modify-writes of the same word, so a holder
 * sees everything that earlier holders wrote.
 *
 * Each thread lists the locks that it holds, so that they can be released if it traps or dies. Generated
 * code can be terminated only while it naps, which is never between taking a lock and listing it.
 */
import {
  type Bool,
  type Int,
  atomics,
  breakIf,
  i32,
  ints,
  loop,
  loopWhile,
  procedure,
  threadLocal,
  variable,
  when,
} from '../wasm/index.js';
import { imported } from '../wasm/kernel.js';

const WRITER = -(2 ** 30);
/** Some tens of microseconds. A holder that takes longer has lost its core, and may need ours. */
const SPINS = 20_000;
/** Far more locks than any unit nests. */
const MOST_HELD = 16;

/** The list at `threadLocal`: a count, then each lock's address and what the thread has added to its word. */
const LIST_WORDS = 1 + 2 * MOST_HELD;
/** One more word says whether the thread reports its waits. */
export const HELD_LOCKS_BYTES = 4 * (LIST_WORDS + 1);

/** The import that a thread calls before and after a wait, if it reports them. Generated code has no clock. */
export const NOTE_LOCK_WAIT = 'noteLockWait';
const noteLockWait = imported(NOTE_LOCK_WAIT, [], i32, []);

export function reportLockWaits(words: Int32Array, list: number, reports: boolean): void {
  words[(list >> 2) + LIST_WORDS] = reports ? 1 : 0;
}

function noteHeld(lock: Int, added: number): void {
  const list = ints(threadLocal());
  const count = list.at(0).get();
  const entry = list.from(count.and(MOST_HELD - 1).shl(1));
  entry.at(1).set(lock);
  entry.at(2).set(added);
  list.at(0).set(count.add(1));
}

/** Adds rather than stores, because a reader may be counted in for the moment before it backs out. */
const unlock = procedure('unlock', [i32, i32], (lock, added) => {
  const count = ints(threadLocal()).at(0);
  count.set(count.sub(1));
  atomics.add(lock, added.subFrom(0));
});

/** Waits by reading alone, which leaves the cache line shared. */
function waitWhile(lock: Int, busy: (word: Int) => Bool): void {
  const spins = variable(i32);
  const report = () => when(ints(threadLocal()).at(LIST_WORDS).ne(0), () => void noteLockWait());
  report();
  const word = variable(i32, atomics.load(lock));
  loopWhile(
    () => busy(word),
    () => {
      spins.set(spins.add(1).min(SPINS));
      when(spins.eq(SPINS), () => atomics.nap(lock, word));
      word.set(atomics.load(lock));
    },
  );
  report();
}

export const lockForReading = procedure('lockForReading', [i32], (lock) => {
  loop(() => {
    breakIf(atomics.add(lock, 1).ge(0));
    atomics.add(lock, -1);
    waitWhile(lock, (word) => word.lt(0));
  });
  noteHeld(lock, 1);
});

export const lockForWriting = procedure('lockForWriting', [i32], (lock) => {
  loop(() => {
    breakIf(atomics.compareExchange(lock, 0, WRITER).eq(0));
    waitWhile(lock, (word) => word.ne(0));
  });
  noteHeld(lock, WRITER);
});

/** Locks are released in the reverse order of taking. */
export const unlockAfterReading = (lock: Int): void => unlock(lock, 1);
export const unlockAfterWriting = (lock: Int): void => unlock(lock, WRITER);

export function whileWriting(lock: Int, work: () => void): void {
  lockForWriting(lock);
  work();
  unlockAfterWriting(lock);
}

/** Releases all the locks on a thread's list. That thread must have left its generated code, or be dead. */
export function releaseLocks(words: Int32Array, list: number): void {
  const count = list >> 2;
  for (; words[count] > 0; words[count]--) {
    const entry = count + 2 * words[count] - 1;
    Atomics.sub(words, words[entry] >> 2, words[entry + 1]);
  }
}
