/**
 * A reader-writer spin lock for generated code: one word, 0 when free. It counts its readers, and is
 * negative while a writer holds it. Readers never wait for a writer that is itself only waiting; that
 * cannot starve the writer, since a block has only so many readers.
 *
 * Taking and releasing are sequentially consistent read-modify-writes of the same word, so a holder
 * sees everything that earlier holders wrote.
 */
import {
  type Bool,
  type Int,
  atomics,
  breakIf,
  i32,
  loop,
  loopWhile,
  procedure,
  variable,
  when,
} from '../wasm/index.js';

const WRITER = -(2 ** 30);
/** Some tens of microseconds. A holder that takes longer has lost its core, and may need ours. */
const SPINS = 20_000;

/** Waits by reading alone, which leaves the cache line shared. */
function waitWhile(lock: Int, busy: (word: Int) => Bool): void {
  const spins = variable(i32);
  const word = variable(i32, atomics.load(lock));
  loopWhile(
    () => busy(word),
    () => {
      spins.set(spins.add(1).min(SPINS));
      when(spins.eq(SPINS), () => atomics.nap(lock, word));
      word.set(atomics.load(lock));
    },
  );
}

export const lockForReading = procedure('lockForReading', [i32], (lock) =>
  loop(() => {
    breakIf(atomics.add(lock, 1).ge(0));
    atomics.add(lock, -1);
    waitWhile(lock, (word) => word.lt(0));
  }),
);

export const lockForWriting = procedure('lockForWriting', [i32], (lock) =>
  loop(() => {
    breakIf(atomics.compareExchange(lock, 0, WRITER).eq(0));
    waitWhile(lock, (word) => word.ne(0));
  }),
);

export function unlockAfterReading(lock: Int): void {
  atomics.add(lock, -1);
}

/** Adds rather than stores, because a reader may be counted in for the moment before it backs out. */
export function unlockAfterWriting(lock: Int): void {
  atomics.add(lock, -WRITER);
}
