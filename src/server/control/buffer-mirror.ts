import { DiskStream } from '../../memory/disk-stream.js';
import type { Heap } from '../../memory/heap.js';
import type { Region } from '../../memory/memory-map.js';
import { GUARD_BYTES, type Samples, streamOf } from '../background/samples.js';
import { megabytes } from '../format.js';
import { Command } from '../protocol/commands.js';
import { UserError } from '../user-error.js';
import { Allocator } from './allocator.js';
import type { Disk } from './disk.js';
import type { SlowCommand } from './stages.js';

export const UNALLOCATED: Samples = { data: 0, frames: 0, channels: 0, sampleRate: 0 };

/**
 * The buffers as they will be once the audio thread has installed all the work so far. Slow commands go
 * by this, so one can follow another without /sync. It owns the sample memory. Control thread.
 */
export class BufferMirror {
  readonly #buffers = new Map<number, Samples>();
  readonly #memory: Allocator;

  constructor(
    private readonly heap: Heap,
    region: Region,
    private readonly disk: Disk,
  ) {
    this.#memory = new Allocator(region);
  }

  get usedBytes(): number {
    return this.#memory.usedBytes;
  }

  get(index: number): Samples {
    return this.#buffers.get(index) ?? UNALLOCATED;
  }

  /** Makes new samples, which `fill` sets, and gives them to a buffer. If that fails, the buffer keeps its old ones. */
  async replace(
    command: SlowCommand,
    index: number,
    shape: Omit<Samples, 'data'>,
    fill: (samples: Samples) => Promise<void>,
  ): Promise<void> {
    const samples = { ...shape, data: await this.#allocate(command, 4 * shape.frames * shape.channels) };
    this.heap.clear(streamOf(samples), DiskStream.bytes);
    try {
      await fill(samples);
    } catch (error) {
      this.#memory.free(samples.data);
      throw error;
    }
    this.install(command, index, samples);
  }

  install(command: SlowCommand, index: number, samples: Samples): void {
    const old = this.get(index).data;
    const { data, frames, channels, sampleRate } = samples;
    this.#buffers.set(index, samples);
    const rateWords = new Int32Array(Float64Array.of(sampleRate).buffer);
    command.installs.push([
      Command.installBuffer,
      index,
      data,
      frames,
      channels,
      ...rateWords,
      streamOf(samples),
    ]);
    // The disk thread may still be at work in the old samples.
    if (old !== data) command.afterwards = () => this.disk.idle.then(() => this.#memory.free(old));
  }

  /** The audio thread has changed a buffer's sample rate. */
  rateChanged(index: number, sampleRate: number): void {
    this.#buffers.set(index, { ...this.get(index), sampleRate });
  }

  async #allocate(command: SlowCommand, bytes: number): Promise<number> {
    const needed = bytes + GUARD_BYTES + DiskStream.bytes;
    let data = this.#memory.alloc(needed);
    if (data !== 0) return data;
    // Earlier commands may be about to give memory back.
    await command.earlier;
    data = this.#memory.alloc(needed);
    if (data !== 0) return data;
    const free = megabytes(this.#memory.largestFree());
    throw new UserError(`${megabytes(bytes)} of samples do not fit: sample memory has room for ${free}`);
  }
}
