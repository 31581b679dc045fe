/**
 * Constant data of compiled code: tables and texts. They lie in an append-only log in the shared memory,
 * so that all compiling threads agree on each one's address. A record is the size of its name, the size
 * of its data, the name, and the data.
 */
import { LIMITS, beyond } from '../limits.js';
import { CACHE_LINE, alignUp } from '../wasm/struct.js';
import type { Heap } from './heap.js';
import type { World } from './world.js';

const HEADER_BYTES = 8;

/** The name of the record at `address`. */
export function readText(heap: Heap, address: number): string {
  const start = address + HEADER_BYTES;
  return new TextDecoder().decode(heap.u8.slice(start, start + heap.i32[address >>> 2]));
}

/** For the thread that holds the log's lock; or for another, once the only compiling thread has died. */
export function unlockStatics({ heap, map }: World): void {
  Atomics.store(heap.i32, map.statics.start >>> 2, 0);
  Atomics.notify(heap.i32, map.statics.start >>> 2);
}

/** A compiling thread's index of the log. It may block, so no thread that plays uses it. */
class Statics {
  readonly #records = new Map<string, number>();
  /** The log's first word is its lock. */
  readonly #lock: number;
  #end: number;

  constructor(private readonly world: World) {
    this.#lock = world.map.statics.start >>> 2;
    this.#end = world.map.statics.start + CACHE_LINE;
  }

  dataOf(record: number): number {
    return alignUp(record + HEADER_BYTES + this.world.heap.i32[record >>> 2], 16);
  }

  find(name: string, bytes: number, fill: (address: number) => void): number {
    const known = this.#records.get(name);
    if (known) return known;
    const words = this.world.heap.i32;
    while (Atomics.compareExchange(words, this.#lock, 0, 1) !== 0) Atomics.wait(words, this.#lock, 1);
    try {
      this.#catchUp();
      return this.#records.get(name) ?? this.#append(name, bytes, fill);
    } finally {
      unlockStatics(this.world);
    }
  }

  #catchUp(): void {
    const { heap } = this.world;
    while (heap.i32[(this.#end >>> 2) + 1] !== 0) {
      this.#records.set(readText(heap, this.#end), this.#end);
      this.#end = alignUp(this.dataOf(this.#end) + heap.i32[(this.#end >>> 2) + 1], HEADER_BYTES);
    }
  }

  #append(name: string, bytes: number, fill: (address: number) => void): number {
    const { heap, map } = this.world;
    const record = this.#end;
    const encoded = new TextEncoder().encode(name);
    const end = record + CACHE_LINE + encoded.length + bytes;
    if (end > map.statics.start + map.statics.bytes) {
      throw new RangeError(`there is no room for a new table or label: ${beyond(LIMITS.staticBytes)}`);
    }
    // A thread that died here may have left part of a record.
    heap.u8.fill(0, record, end);
    heap.i32[record >>> 2] = encoded.length;
    heap.u8.set(encoded, record + HEADER_BYTES);
    fill(this.dataOf(record));
    heap.i32[(record >>> 2) + 1] = Math.max(bytes, 1);
    this.#catchUp();
    return record;
  }
}

const indices = new WeakMap<World, Statics>();

function staticsOf(world: World): Statics {
  const statics = indices.get(world) ?? new Statics(world);
  indices.set(world, statics);
  return statics;
}

/** An address from which `readText` gives the text back. */
export function internText(world: World, text: string): number {
  return staticsOf(world).find(text, 0, () => {});
}

/** The address of the data with that name, which `fill` writes the first time. It must intern nothing itself. */
export function internData(
  world: World,
  name: string,
  bytes: number,
  fill: (address: number) => void,
): number {
  const statics = staticsOf(world);
  return statics.dataOf(statics.find(`\0${name}`, bytes, fill));
}
