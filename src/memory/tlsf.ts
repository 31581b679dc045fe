/**
 * A two-level segregated fit allocator (Masmano et al., "TLSF", ECRTS 2004), in constant time. It is generated
 * code, because units allocate in their jobs, on any thread. It takes no lock.
 *
 * Free blocks lie in one list per size class. A class is a power of two cut into 16 steps; one bitmap
 * tells which powers have a free block, and one per power tells which steps.
 */
import {
  type Cells,
  type Int,
  type IntLike,
  i32,
  ints,
  select,
  struct,
  variable,
  view,
  when,
} from '../wasm/index.js';

const STEP_BITS = 4;
const STEPS = 1 << STEP_BITS;
const POWERS = 32;

const Control = struct({ powers: 'i32', freeBytes: 'i32' });
/** `size` includes this header. `before` is the neighbour in memory; a block in use has `previous` = IN_USE. */
const Header = struct({ before: 'i32', size: 'i32', next: 'i32', previous: 'i32' });
const IN_USE = -1;

/** Zeroed, these are an allocator without memory. */
export const TLSF_BYTES = Control.bytes + 4 * POWERS * (1 + STEPS);
/** What a block takes ahead of its address. */
export const HEADER_BYTES = Header.bytes;

const header = (block: Int) => view(Header, block);
const bit = (index: Int) => i32(1).shl(index);
const highestBit = (bits: Int) => bits.leadingZeros().subFrom(31);

export class Tlsf {
  readonly #control;
  readonly #steps: Cells<Int>;
  readonly #lists: Cells<Int>;

  /** Every size is a multiple of `grain`, and includes the header. */
  constructor(
    address: IntLike,
    private readonly grain: number,
  ) {
    this.#control = view(Control, address);
    this.#steps = ints(this.#control.address.add(Control.bytes));
    this.#lists = this.#steps.from(POWERS);
  }

  get freeBytes(): Int {
    return this.#control.freeBytes.get();
  }

  /** The largest request, without its header, that is sure to succeed. */
  get largestFree(): Int {
    const { powers } = this.#control;
    const bytes = variable(i32);
    when(powers.ne(0), () => {
      const power = highestBit(powers);
      const block = this.#lists.at(power.shl(STEP_BITS).add(highestBit(this.#steps.at(power))));
      bytes.set(header(block).size.sub(Header.bytes));
    });
    return bytes.get();
  }

  /** Adds one free block, between two ends that are never free. Its header lies ahead of `address`. */
  addRegion(address: Int, size: Int): void {
    const block = address.sub(Header.bytes);
    header(block).before.set(0);
    header(block.add(size)).previous.set(IN_USE);
    this.#insert(block, size);
  }

  /** An address, or 0. */
  alloc(size: Int): Int {
    const address = variable(i32);
    const block = this.#find(size);
    when(block.ne(0), () => {
      const rest = header(block).size.sub(size);
      this.#remove(block);
      when(rest.gt(0), () => {
        header(block).size.set(size);
        header(block.add(size)).before.set(block);
        this.#insert(block.add(size), rest);
      });
      address.set(block.add(Header.bytes));
    });
    return address.get();
  }

  /** Returns the free block that it has become part of. */
  free(address: Int): { address: Int; size: Int } {
    const block = address.sub(Header.bytes);
    const [start, end] = [variable(i32, block), variable(i32, block.add(header(block).size))];
    const [before, after] = [header(block).before.get(), end.get()];
    when(before.ne(0).and(header(before).previous.ne(IN_USE)), () => {
      this.#remove(before);
      start.set(before);
    });
    when(header(after).previous.ne(IN_USE), () => {
      this.#remove(after);
      end.set(after.add(header(after).size));
    });
    const size = end.sub(start);
    this.#insert(start.get(), size);
    return { address: start.add(Header.bytes), size };
  }

  #classOf(size: Int): Int {
    const grains = size.div(this.grain);
    // How many low bits of the count its class ignores.
    const shift = highestBit(grains).sub(STEP_BITS).max(0);
    return shift.shl(STEP_BITS).add(grains.shr(shift));
  }

  #insert(block: Int, size: Int): void {
    const { powers, freeBytes } = this.#control;
    const sizeClass = this.#classOf(size);
    const power = sizeClass.shr(STEP_BITS);
    const [list, steps] = [this.#lists.at(sizeClass), this.#steps.at(power)];
    const first = list.get();
    header(block).size.set(size);
    header(block).next.set(first);
    header(block).previous.set(0);
    header(block.add(size)).before.set(block);
    when(first.ne(0), () => header(first).previous.set(block));
    list.set(block);
    steps.set(steps.or(bit(sizeClass.and(STEPS - 1))));
    powers.set(powers.or(bit(power)));
    freeBytes.set(freeBytes.add(size));
  }

  #remove(block: Int): void {
    const { powers, freeBytes } = this.#control;
    const [size, next, previous] = [
      header(block).size.get(),
      header(block).next.get(),
      header(block).previous.get(),
    ];
    const sizeClass = this.#classOf(size);
    const power = sizeClass.shr(STEP_BITS);
    const [list, steps] = [this.#lists.at(sizeClass), this.#steps.at(power)];
    when(next.ne(0), () => header(next).previous.set(previous));
    when(
      previous.ne(0),
      () => header(previous).next.set(next),
      () => list.set(next),
    );
    when(list.eq(0), () => steps.set(steps.xor(bit(sizeClass.and(STEPS - 1)))));
    when(steps.eq(0), () => powers.set(powers.xor(bit(power))));
    freeBytes.set(freeBytes.sub(size));
    header(block).previous.set(IN_USE);
  }

  /** A free block of at least `size`, or 0. */
  #find(size: Int): Int {
    const own = this.#classOf(size);
    const power = own.shr(STEP_BITS);
    const largerSteps = this.#steps.at(power).and(i32(-2).shl(own.and(STEPS - 1)));
    const largerPowers = this.#control.powers.and(i32(-2).shl(power));
    // The first block of its own class may fit; any block of a larger class does.
    const block = variable(i32, this.#lists.at(own));
    when(header(block).size.lt(size), () => {
      const chosen = select(largerSteps.ne(0), power, largerPowers.trailingZeros().and(POWERS - 1));
      const step = select(largerSteps.ne(0), largerSteps, this.#steps.at(chosen)).trailingZeros();
      const first = this.#lists.at(chosen.shl(STEP_BITS).add(step));
      block.set(select(largerSteps.or(largerPowers).ne(0), first, 0));
    });
    return block.get();
  }
}
