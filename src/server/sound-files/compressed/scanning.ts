/**
 * Finding the frames and pages of compressed files. The codec packages' own parsers cannot seek, and can
 * loop for ever on damaged input, so the codecs are given only whole, checked packets.
 */
import type { InputFile } from '../input-file.js';

const WINDOW_BYTES = 65536;

/** A file read through a window, for many small looks at neighbouring bytes. */
export class Scanner {
  private window: Buffer = Buffer.alloc(0);
  private start = 0;
  readonly size: number;

  constructor(private readonly file: InputFile) {
    this.size = file.size;
  }

  /** Up to `length` bytes. They stay valid after later calls. */
  bytes(position: number, length: number): Buffer {
    const end = Math.min(position + length, this.size);
    if (position < this.start || end > this.start + this.window.length) {
      this.window = this.file.bytes(position, length + WINDOW_BYTES);
      this.start = position;
    }
    return this.window.subarray(position - this.start, position - this.start + length);
  }

  /** The first thing that `parse` finds where `marker` starts, from `from` up to but not at `to`. */
  find<Found>(
    marker: Buffer,
    from: number,
    to: number,
    parse: (at: number) => Found | undefined,
  ): Found | undefined {
    const step = 4096;
    for (let start = from; start < Math.min(to, this.size); start += step) {
      const bytes = this.bytes(start, Math.min(step, to - start) + marker.length - 1);
      for (let at = bytes.indexOf(marker); at >= 0; at = bytes.indexOf(marker, at + 1)) {
        const found = parse(start + at);
        if (found !== undefined) return found;
      }
    }
    return undefined;
  }
}

/** By bisection, the last unit of the file that `isEarly`. `unitsIn` gives those that start in a range of bytes. */
export function findLast<Unit extends { position: number }>(
  [from, to]: [number, number],
  unitsIn: (from: number, to: number) => Iterable<Unit>,
  isEarly: (unit: Unit) => boolean,
): Unit | undefined {
  let last: Unit | undefined;
  while (from < to) {
    const middle = Math.floor((from + to) / 2);
    const [unit]: Iterable<Unit | undefined> = unitsIn(middle, to);
    if (unit && isEarly(unit)) {
      last = unit;
      from = unit.position + 1;
    } else {
      to = middle;
    }
  }
  return last;
}

/** A cyclic redundancy check of `bits` bits, most significant bit first, that continues from `crc`. */
export function makeCrc(bits: number, polynomial: number): (bytes: Uint8Array, crc?: number) => number {
  const unused = 32 - bits;
  const table = Int32Array.from({ length: 256 }, (_, byte) => {
    let value = byte << 24;
    for (let bit = 0; bit < 8; bit++) value = (value << 1) ^ (value < 0 ? polynomial << unused : 0);
    return value;
  });
  return (bytes, crc = 0) => {
    let value = crc << unused;
    for (let i = 0; i < bytes.length; i++) value = (value << 8) ^ table[(value >>> 24) ^ bytes[i]];
    return value >>> unused;
  };
}

/** The position after any ID3v2 tags at `position`. */
export function skipId3(scanner: Scanner, position: number): number {
  for (;;) {
    const head = scanner.bytes(position, 10);
    if (head.length < 10 || head.toString('latin1', 0, 3) !== 'ID3') return position;
    const size = head.subarray(6).reduce((sum, byte) => sum * 128 + (byte & 127), 0);
    const hasFooter = head[5] & 0x10;
    position += size + (hasFooter ? 20 : 10);
  }
}
