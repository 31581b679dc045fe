/** Sequentially consistent operations on 32-bit words, as `Atomics` has them. */
import type { AtomicOp, Type } from './ir.js';
import { emit } from './recorder.js';
import { Int, type IntLike, i32 } from './values.js';

function atomic(op: AtomicOp, type: Type | undefined, ...args: IntLike[]): Int {
  return new Int(emit(op, { type, args: args.map((arg) => i32(arg).instr) }));
}

export const atomics = {
  load: (address: IntLike): Int => atomic('atomicLoad', 'i32', address),
  store: (address: IntLike, value: IntLike): void => void atomic('atomicStore', undefined, address, value),
  /** Returns the earlier value. */
  add: (address: IntLike, value: IntLike): Int => atomic('atomicAdd', 'i32', address, value),
  /** Returns the earlier value. */
  compareExchange: (address: IntLike, expected: IntLike, value: IntLike): Int =>
    atomic('compareExchange', 'i32', address, expected, value),
  /** Gives up the core for a moment, if the word still holds `expected`. */
  nap: (address: IntLike, expected: IntLike): void => void atomic('nap', undefined, address, expected),
};

/** The address that the running thread gave its instances as `env.threadLocal`. */
export const threadLocal = (): Int => new Int(emit('threadLocal', { type: 'i32' }));
