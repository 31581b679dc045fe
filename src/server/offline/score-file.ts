import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import type { Render } from '../options.js';
import { bundleTime, isBundle } from '../osc/decode.js';
import { packetSize } from '../transport/frames.js';
import { UserError, messageOf } from '../user-error.js';

const CHUNK_BYTES = 2 ** 18;

/** Reads the bundles of a score one after another, in constant memory. */
export class ScoreFile {
  /** The present bundle lies from `start` to `end` in `bytes`, until the next one is read. */
  bytes: Buffer;
  start = 0;
  end = 0;
  /** In ticks. */
  time = 0;
  /** For messages. */
  readonly name: string;
  readonly #file: number | undefined;
  #filled = 0;
  #count = 0;

  constructor(source: Render['score']) {
    if (typeof source !== 'string') {
      this.name = 'the score';
      this.bytes = Buffer.from(source.buffer, source.byteOffset, source.length);
      this.#filled = source.length;
      return;
    }
    this.name = `the score '${source}'`;
    this.bytes = Buffer.allocUnsafe(CHUNK_BYTES);
    try {
      this.#file = openSync(source, 'r');
    } catch (error) {
      const missing = (error as NodeJS.ErrnoException).code === 'ENOENT';
      throw new UserError(`cannot open ${this.name}: ${missing ? 'no such file' : messageOf(error)}`);
    }
  }

  /** Whether it can be read a second time, unlike a pipe. */
  get isFile(): boolean {
    return this.#file === undefined || fstatSync(this.#file).isFile();
  }

  /** Moves to the next bundle. Returns false at the end, and throws if the file is damaged. */
  next(): boolean {
    this.#count++;
    try {
      const hasSize = this.#hold(4);
      if (this.end === this.#filled) return false;
      if (!hasSize || !this.#hold(4 + packetSize(this.bytes, this.end)))
        throw new Error('the file ends within it');
      this.start = this.end + 4;
      this.end = this.start + packetSize(this.bytes, this.end);
      if (!isBundle(this.bytes, this.start, this.end)) throw new Error('it is not an OSC bundle');
      const time = Math.max(0, bundleTime(this.bytes, this.start, 0));
      if (time < this.time) throw new Error('its time is earlier than that of the one before');
      this.time = time;
      return true;
    } catch (error) {
      throw new UserError(`cannot read packet ${this.#count} of ${this.name}: ${messageOf(error)}`);
    }
  }

  /** Like `next`, but stays and returns false if that would have to read, or might throw. */
  nextIfReady(): boolean {
    const { bytes } = this;
    const start = this.end + 4;
    const end = start > this.#filled ? Infinity : start + bytes.readUInt32BE(this.end);
    if (end > Math.min(this.#filled, start + CHUNK_BYTES) || !isBundle(bytes, start, end)) return false;
    return Math.max(0, bundleTime(bytes, start, 0)) >= this.time && this.next();
  }

  close(): void {
    if (this.#file !== undefined) closeSync(this.#file);
  }

  /** Reads until so many bytes follow `end`. Returns false if the file has fewer. */
  #hold(count: number): boolean {
    if (this.end + count <= this.#filled) return true;
    if (this.#file === undefined) return false;
    const bytes = count > this.bytes.length ? Buffer.allocUnsafe(count) : this.bytes;
    this.#filled = this.bytes.copy(bytes, 0, this.end, this.#filled);
    this.bytes = bytes;
    this.end = 0;
    while (this.#filled < count) {
      const read = readSync(this.#file, bytes, this.#filled, bytes.length - this.#filled, null);
      if (read === 0) return false;
      this.#filled += read;
    }
    return true;
  }
}
