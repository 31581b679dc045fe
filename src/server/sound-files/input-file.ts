import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import { SoundFileError } from './error.js';

/** A file open for reading at any position. */
export class InputFile {
  private constructor(
    private readonly fd: number,
    readonly size: number,
  ) {}

  static open(path: string): InputFile {
    // Without O_NONBLOCK, opening a named pipe waits for a writer.
    const fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    const stats = fstatSync(fd);
    if (stats.isFile()) return new InputFile(fd, stats.size);
    closeSync(fd);
    throw new SoundFileError(stats.isDirectory() ? 'it is a folder' : 'it is not a regular file');
  }

  /** Fills `target`, or as much of it as the file has left. Returns the number of bytes. */
  readInto(target: Uint8Array, position: number): number {
    let done = 0;
    while (done < target.length && position + done < this.size) {
      const count = readSync(this.fd, target, done, Math.min(target.length - done, 2 ** 30), position + done);
      if (count === 0) break;
      done += count;
    }
    return done;
  }

  /** Up to `length` bytes, in memory of their own. */
  bytes(position: number, length: number): Buffer {
    const bytes = Buffer.alloc(Math.max(Math.min(length, this.size - position), 0));
    return bytes.subarray(0, this.readInto(bytes, position));
  }

  text(position: number, length: number): string {
    return this.bytes(position, length).toString('latin1');
  }

  /** Exactly `length` bytes of a header. */
  fields(position: number, length: number): DataView {
    const bytes = this.bytes(position, length);
    if (bytes.length < length) throw new SoundFileError('it ends inside its header');
    return new DataView(bytes.buffer, bytes.byteOffset, length);
  }

  close(): void {
    closeSync(this.fd);
  }
}
