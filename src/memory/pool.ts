/**
 * The real-time pool: a two-level segregated fit allocator (Masmano et al., "TLSF", ECRTS 2004), in
 * constant time. It is generated code, because units allocate in their jobs, on any thread.
 *
 * Free blocks lie in one list per size class. A class is a power of two cut into 16 steps; one bitmap
 * tells which powers have a free block, and one per power tells which steps.
 */
import { lockForWriting, unlockAfterWriting } from '../atomics-sync/rw-lock.js';
import {
  type Int,
  addressOf,
  i32,
  ints,
  kernel,
  procedure,
  select,
  struct,
  variable,
  view,
  when,
} from '../wasm/index.js';
import { CACHE_LINE, alignUp } from '../wasm/struct.js';
import { target } from './target.js';

const STEP_BITS = 4;
const STEPS = 1 << STEP_BITS;
const POWERS = 32;
/** Sizes are whole cache lines, and what is handed out starts on one, so threads never share a line. */
const GRAIN = CACHE_LINE;

const Control = struct({ lock: 'i32', powers: 'i32', freeBytes: 'i32' });
/** `size` includes this header. `before` is the neighbour in memory; a block in use has `previous` = IN_USE. */
const Header = struct({ before: 'i32', size: 'i32', next: 'i32', previous: 'i32' });
const IN_USE = -1;
const CONTROL_BYTES = alignUp(Control.bytes + 4 * POWERS * (1 + STEPS) + Header.bytes, GRAIN);

const control = () => view(Control, target().map.pool.start);
const steps = (power: Int) => ints(target().map.pool.start + Control.bytes).at(power);
const list = (sizeClass: Int) => ints(target().map.pool.start + Control.bytes + 4 * POWERS).at(sizeClass);
const header = (block: Int) => view(Header, block);
const bit = (index: Int) => i32(1).shl(index);
const highestBit = (bits: Int) => bits.leadingZeros().subFrom(31);

/** How many low bits of a count of grains its class ignores. */
const coarseness = (grains: Int) => highestBit(grains).sub(STEP_BITS).max(0);

function classOf(size: Int): Int {
  const grains = size.div(GRAIN);
  const shift = coarseness(grains);
  return shift.shl(STEP_BITS).add(grains.shr(shift));
}

function insert(block: Int, size: Int): void {
  const sizeClass = classOf(size);
  const power = sizeClass.shr(STEP_BITS);
  const first = list(sizeClass).get();
  header(block).size.set(size);
  header(block).next.set(first);
  header(block).previous.set(0);
  header(block.add(size)).before.set(block);
  when(first.ne(0), () => header(first).previous.set(block));
  list(sizeClass).set(block);
  steps(power).set(steps(power).or(bit(sizeClass.and(STEPS - 1))));
  control().powers.set(control().powers.or(bit(power)));
  control().freeBytes.set(control().freeBytes.add(size));
}

function remove(block: Int): void {
  const [size, next, previous] = [
    header(block).size.get(),
    header(block).next.get(),
    header(block).previous.get(),
  ];
  const sizeClass = classOf(size);
  const power = sizeClass.shr(STEP_BITS);
  when(next.ne(0), () => header(next).previous.set(previous));
  when(
    previous.ne(0),
    () => header(previous).next.set(next),
    () => list(sizeClass).set(next),
  );
  when(list(sizeClass).eq(0), () => steps(power).set(steps(power).xor(bit(sizeClass.and(STEPS - 1)))));
  when(steps(power).eq(0), () => control().powers.set(control().powers.xor(bit(power))));
  control().freeBytes.set(control().freeBytes.sub(size));
  header(block).previous.set(IN_USE);
}

/** A free block of at least `size`, or 0. */
function find(size: Int): Int {
  const own = classOf(size);
  const power = own.shr(STEP_BITS);
  const largerSteps = steps(power).and(i32(-2).shl(own.and(STEPS - 1)));
  const largerPowers = control().powers.and(i32(-2).shl(power));
  // The first block of its own class may fit; any block of a larger class does.
  const block = variable(i32, list(own));
  when(header(block).size.lt(size), () => {
    const chosen = select(largerSteps.ne(0), power, largerPowers.trailingZeros().and(POWERS - 1));
    const step = select(largerSteps.ne(0), largerSteps, steps(chosen)).trailingZeros();
    block.set(select(largerSteps.or(largerPowers).ne(0), list(chosen.shl(STEP_BITS).add(step)), 0));
  });
  return block.get();
}

function locked(work: () => void): void {
  const lock = addressOf(control().lock);
  lockForWriting(lock);
  work();
  unlockAfterWriting(lock);
}

/** Makes the pool one free block, between two ends that are never free. */
export const poolInit = procedure('poolInit', [], () => {
  const { start, bytes } = target().map.pool;
  const first = i32(start + CONTROL_BYTES - Header.bytes);
  const size = Math.floor((bytes - CONTROL_BYTES) / GRAIN) * GRAIN;
  if (size <= 0) return;
  header(first.add(size)).previous.set(IN_USE);
  insert(first, i32(size));
});

/** The address of so many bytes, which are not zeroed; or 0. */
export const poolAlloc = kernel('poolAlloc', [i32], i32, (bytes) => {
  const address = variable(i32);
  when(bytes.below(target().map.pool.bytes), () =>
    locked(() => {
      const size = bytes.add(Header.bytes + GRAIN - 1).and(-GRAIN);
      const block = find(size);
      when(block.ne(0), () => {
        const rest = header(block).size.sub(size);
        remove(block);
        when(rest.gt(0), () => {
          header(block).size.set(size);
          header(block.add(size)).before.set(block);
          insert(block.add(size), rest);
        });
        address.set(block.add(Header.bytes));
      });
    }),
  );
  return address;
});

export const poolFree = procedure('poolFree', [i32], (address) =>
  locked(() => {
    const block = address.sub(Header.bytes);
    const [start, end] = [variable(i32, block), variable(i32, block.add(header(block).size))];
    const [before, after] = [header(block).before.get(), end.get()];
    when(before.ne(0).and(header(before).previous.ne(IN_USE)), () => {
      remove(before);
      start.set(before);
    });
    when(header(after).previous.ne(IN_USE), () => {
      remove(after);
      end.set(after.add(header(after).size));
    });
    insert(start.get(), end.sub(start));
  }),
);

export const poolFreeBytes = kernel('poolFreeBytes', [], i32, () => control().freeBytes);

/** The largest request that is sure to succeed. Call it between blocks. */
export const poolLargestFree = kernel('poolLargestFree', [], i32, () => {
  const bytes = variable(i32);
  when(control().powers.ne(0), () => {
    const power = highestBit(control().powers);
    const block = list(power.shl(STEP_BITS).add(highestBit(steps(power))));
    bytes.set(header(block).size.sub(Header.bytes));
  });
  return bytes;
});
