import type { Region } from '../../memory/memory-map.js';
import { CACHE_LINE, alignUp } from '../../wasm/struct.js';

/** Hands out parts of a region, first fit, and keeps its books outside the region. Control thread. */
export class Allocator {
  /** In order of address; no two touch. */
  readonly #gaps: { start: number; bytes: number }[];
  readonly #sizes = new Map<number, number>();

  constructor(region: Region) {
    this.#gaps = [{ ...region }];
  }

  /** An address, or 0 if no gap is large enough. */
  alloc(wanted: number): number {
    const bytes = alignUp(Math.max(wanted, 1), CACHE_LINE);
    const index = this.#gaps.findIndex((gap) => gap.bytes >= bytes);
    if (index < 0) return 0;
    const gap = this.#gaps[index];
    const { start } = gap;
    gap.start += bytes;
    gap.bytes -= bytes;
    if (gap.bytes === 0) this.#gaps.splice(index, 1);
    this.#sizes.set(start, bytes);
    return start;
  }

  /** Freeing 0 does nothing. */
  free(start: number): void {
    const bytes = this.#sizes.get(start);
    if (bytes === undefined) return;
    this.#sizes.delete(start);
    const gaps = this.#gaps;
    const index = gaps.findLastIndex((gap) => gap.start < start) + 1;
    gaps.splice(index, 0, { start, bytes });
    for (const left of [index, index - 1]) {
      if (left < 0 || gaps[left].start + gaps[left].bytes !== gaps[left + 1]?.start) continue;
      gaps[left].bytes += gaps.splice(left + 1, 1)[0].bytes;
    }
  }

  get usedBytes(): number {
    return [...this.#sizes.values()].reduce((sum, bytes) => sum + bytes, 0);
  }

  largestFree(): number {
    return this.#gaps.reduce((largest, gap) => Math.max(largest, gap.bytes), 0);
  }
}
