import type { Heap } from '../../memory/heap.js';
import type { SoundFileReader } from '../sound-files/index.js';

/** A buffer's samples in the shared memory. */
export interface Samples {
  readonly data: number;
  readonly frames: number;
  readonly channels: number;
  readonly sampleRate: number;
}

/** Room after a buffer's last sample, for units that interpolate or read a whole vector. */
export const GUARD_BYTES = 64;

/** The `DiskStream` record that follows the guard, or 0 if there are no samples. */
export const streamOf = ({ data, frames, channels }: Samples): number =>
  data === 0 ? 0 : data + 4 * frames * channels + GUARD_BYTES;

export const framesOf = (heap: Heap, { data, frames, channels }: Samples, from = 0, count = frames) =>
  heap.f32.subarray(data / 4 + from * channels, data / 4 + (from + count) * channels);

const CHUNK_FRAMES = 16384;

/** Fills `target` as far as the file goes, with the chosen channels or with all. Returns the frames read. */
export async function readChannels(
  reader: SoundFileReader,
  target: Float32Array,
  fileFrame: number,
  channels: readonly number[],
): Promise<number> {
  if (channels.length === 0) return reader.read(target, fileFrame);
  const frames = target.length / channels.length;
  const chunk = new Float32Array(Math.min(frames, CHUNK_FRAMES) * reader.channels);
  let at = 0;
  for (let done = 0; done < frames; done += CHUNK_FRAMES) {
    const count = await reader.read(chunk, fileFrame + done, frames - done);
    for (let frame = 0; frame < count; frame++) {
      for (const channel of channels) target[at++] = chunk[frame * reader.channels + channel];
    }
  }
  return at / channels.length;
}
