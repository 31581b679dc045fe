/** Memory that a unit allocates and never frees: see docs/collected-heap.md. */
import type { Unit } from './unit.js';
import type { Float, Floats, Int, IntLike, Var } from './values.js';

/** Sizes are rounded up to a power of two, from 4 kB to 64 MB. */
export interface HeapOptions {
  readonly recordBytes: number;
  /** None by default. */
  readonly sampleBytes?: number;
  /** `snapshot` by default. With `barrier`, collecting takes the audio thread no copy of the heap, and it can grow. */
  readonly collector?: 'snapshot' | 'barrier';
}

/** A `pointer` is 0, or an address in a block of the same heap. No field may be called `bytes` or `address`. */
export type HeapShape = Readonly<Record<string, 'pointer' | 'i32' | 'f32' | 'f64'>>;

export type HeapRecord<S extends HeapShape> = {
  readonly [K in keyof S]: Var<S[K] extends 'f32' | 'f64' ? Float : Int>;
} & { readonly address: Int };

/** A block lasts for this block of audio, and then for as long as pointers lead to it from the unit's state. */
export interface CollectedHeap {
  /** Runs `use` on a new, zeroed record. If the heap is full, it does not, and the synth ends after this block. */
  allocate<const S extends HeapShape>(shape: S, use: (record: HeapRecord<S>) => void): void;
  /** The same for so many zeroed samples, among which there can be no pointer. */
  allocateSamples(count: IntLike, use: (samples: Floats) => void): void;
  /** The fields of the record at `address`. Pointers must be stored through these. */
  view<const S extends HeapShape>(shape: S, address: IntLike): HeapRecord<S>;
}

/** Declares a heap, as `u.state` declares a variable. If the real-time pool has no room for it, the synth ends. */
export function collectedHeap(u: Unit, options: HeapOptions): CollectedHeap;
