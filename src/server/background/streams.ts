/** The files that commands leave open, and the work that streaming units ask for. Disk thread, one task at a time. */
import { DiskRequest, DiskStream } from '../../memory/disk-stream.js';
import { Globals } from '../../memory/records.js';
import type { World } from '../../memory/world.js';
import type { SoundFileReader, SoundFileWriter } from '../sound-files/index.js';
import { type Samples, framesOf, readChannels, streamOf } from './samples.js';

export interface Playback {
  readonly reader: SoundFileReader;
  readonly channels: readonly number[];
  /** The frame of the file that comes next. */
  next: number;
}

interface Recording {
  readonly writer: SoundFileWriter;
  readonly samples: Samples;
}

export class Streams {
  /** By buffer number. */
  readonly #files = new Map<number, Playback | Recording>();

  constructor(private readonly world: World) {}

  play(index: number, samples: Samples, playback: Playback): void {
    this.close(index);
    this.#files.set(index, playback);
    this.world.heap.set(streamOf(samples), DiskStream.end, 0);
    this.world.heap.set(streamOf(samples), DiskStream.endAhead, 0);
  }

  /** A running DiskOut goes on into the new file without a gap. What an earlier one left behind is dropped. */
  record(index: number, samples: Samples, writer: SoundFileWriter): void {
    const { heap, map } = this.world;
    const lastRun = heap.get(streamOf(samples), DiskStream.recordedIn);
    if (((heap.get(map.globals, Globals.block) - lastRun) | 0) > 1) this.#save(samples);
    this.#files.set(index, { writer, samples });
  }

  /** Returns how many frames came too late to be saved. */
  close(index: number): number {
    const file = this.#files.get(index);
    this.#files.delete(index);
    if (!file || 'reader' in file) {
      file?.reader.close();
      return 0;
    }
    try {
      return this.#save(file.samples, file.writer);
    } finally {
      file.writer.close();
    }
  }

  /** Carries out a `DiskRequest`. A file that fails is closed. Returns what `close` does. */
  async serve(index: number, samples: Samples, request: number): Promise<number> {
    const file = this.#files.get(index);
    try {
      if (request === DiskRequest.save)
        return this.#save(samples, file && 'writer' in file ? file.writer : undefined);
      await this.#refill(samples, request, file && 'reader' in file ? file : undefined);
      return 0;
    } catch (error) {
      this.close(index);
      throw error;
    }
  }

  /** Takes all that DiskOut has recorded out of the ring. Silence stands in for what it has overwritten. */
  #save(samples: Samples, writer?: SoundFileWriter): number {
    const { heap, config } = this.world;
    const { frames, channels } = samples;
    const stream = streamOf(samples);
    const saved = heap.get(stream, DiskStream.saved);
    const unsaved = () => (Atomics.load(heap.i32, (stream + DiskStream.recorded.offset) / 4) - saved) >>> 0;
    const waiting = unsaved();
    const end = (heap.get(stream, DiskStream.tail) + waiting) % frames;
    heap.set(stream, DiskStream.saved, (saved + waiting) | 0);
    heap.set(stream, DiskStream.tail, end);
    if (!writer) return 0;

    // A copy, since DiskOut goes on while a write stalls. Only afterwards is it known how much of it is good.
    const copied = Math.min(waiting, frames);
    const wrapped = Math.max(copied - end, 0);
    const copy = new Float32Array(copied * channels);
    copy.set(framesOf(heap, samples, frames - wrapped, wrapped));
    copy.set(framesOf(heap, samples, end - copied + wrapped, copied - wrapped), wrapped * channels);
    const lost = Math.min(Math.max(unsaved() + config.blockSize - frames, 0), waiting);
    for (let left = lost; left > 0; left -= frames)
      writer.write(new Float32Array(Math.min(left, frames) * channels));
    writer.write(copy.subarray(copy.length - (waiting - lost) * channels));
    return lost;
  }

  async #refill(samples: Samples, request: number, playback?: Playback): Promise<void> {
    const { heap } = this.world;
    const half = samples.frames / 2;
    const end = request & DiskRequest.secondHalf ? samples.frames : half;
    let at = end - half;
    const rest = () => framesOf(heap, samples, at, end - at);
    try {
      while (playback && at < end) {
        const count = await readChannels(playback.reader, rest(), playback.next, playback.channels);
        if (count === 0 && (playback.next === 0 || !(request & DiskRequest.looping))) break;
        playback.next = count === 0 ? 0 : playback.next + count;
        at += count;
      }
    } finally {
      rest().fill(0);
      if (at < end && !(request & DiskRequest.looping)) heap.set(streamOf(samples), DiskStream.end, at + 1);
    }
  }
}
