import type { Field } from '../wasm/struct.js';

/** One 64 KiB page short of 4 GiB, so that the size in bytes fits in 32 bits. */
const MEMORY_PAGES = 65535;
export const MEMORY_BYTES = MEMORY_PAGES * 65536;

/** The memory is created at full size and never grows: pages cost nothing until they are touched. */
export function createMemory(): WebAssembly.Memory {
  return new WebAssembly.Memory({ initial: MEMORY_PAGES, maximum: MEMORY_PAGES, shared: true });
}

/** One thread's views of the shared memory. Addresses are in bytes, and 0 is the null address. */
export class Heap {
  readonly u8: Uint8Array;
  readonly i32: Int32Array;
  readonly f32: Float32Array;
  readonly f64: Float64Array;

  constructor(readonly memory: WebAssembly.Memory) {
    this.u8 = new Uint8Array(memory.buffer);
    this.i32 = new Int32Array(memory.buffer);
    this.f32 = new Float32Array(memory.buffer);
    this.f64 = new Float64Array(memory.buffer);
  }

  get(record: number, field: Field<'i32'>): number {
    return this.i32[(record + field.offset) >>> 2];
  }

  set(record: number, field: Field<'i32'>, value: number): void {
    this.i32[(record + field.offset) >>> 2] = value;
  }

  /** Zeroes a record. For so few words a loop is quicker than `fill`. */
  clear(record: number, bytes: number): void {
    for (let at = record >>> 2, end = at + (bytes >> 2); at < end; at++) this.i32[at] = 0;
  }

  getDouble(record: number, field: Field<'f64'>): number {
    return this.f64[(record + field.offset) >>> 3];
  }

  setDouble(record: number, field: Field<'f64'>, value: number): void {
    this.f64[(record + field.offset) >>> 3] = value;
  }
}
