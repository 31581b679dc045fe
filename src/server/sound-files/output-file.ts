import fs from 'node:fs';
import { dirname, join } from 'node:path';

/** A file being written: in place, or under a temporary name at first. It may be a device or a pipe. */
export class OutputFile {
  private readonly fd: number;
  private readonly seekable: boolean;
  private rename: { from: string; to: string; replaces: boolean } | undefined;
  /** Bytes appended so far, those of a failed `append` included. */
  size = 0;

  constructor(path: string, atomic: boolean) {
    const earlier = fs.statSync(path, { throwIfNoEntry: false });
    this.seekable = earlier?.isFile() ?? true;
    if (atomic && this.seekable) {
      // A rename would replace a read-only file, and a symbolic link in place of what it points to.
      if (earlier) fs.accessSync(path, fs.constants.W_OK);
      const to = earlier ? fs.realpathSync(path) : path;
      this.rename = {
        from: join(dirname(to), `.kilonova-${crypto.randomUUID()}.part`),
        to,
        replaces: earlier !== undefined,
      };
    }
    this.fd = this.rename ? fs.openSync(this.rename.from, 'wx', earlier?.mode) : fs.openSync(path, 'w');
  }

  append(bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length;) {
      const length = Math.min(bytes.length - done, 2 ** 30);
      const count = fs.writeSync(this.fd, bytes, done, length, this.seekable ? this.size : null);
      done += count;
      this.size += count;
    }
  }

  /** Replaces earlier bytes. A pipe keeps what it was given first. */
  overwrite(bytes: Uint8Array, position: number): void {
    if (this.seekable) fs.writeSync(this.fd, bytes, 0, bytes.length, position);
  }

  truncate(size: number): void {
    if (this.seekable) fs.ftruncateSync(this.fd, size);
    this.size = size;
  }

  /** Gives a temporary file its real name. */
  publish(): void {
    if (this.rename) fs.renameSync(this.rename.from, this.rename.to);
    this.rename = undefined;
  }

  /** Closes the file. A temporary one then takes its real name if `keep` is set, and is removed if not. */
  close(keep: boolean): void {
    try {
      try {
        // Some file systems tell only now that there was no room.
        if (keep && this.rename?.replaces) fs.fdatasyncSync(this.fd);
      } finally {
        fs.closeSync(this.fd);
      }
      if (keep) this.publish();
    } finally {
      if (this.rename) fs.rmSync(this.rename.from, { force: true });
    }
  }
}
