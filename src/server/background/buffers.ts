/** The work of the slow buffer commands. It runs in the background, one command at a time. */
import type { World } from '../../memory/world.js';
import type { SoundFileReader, SoundFileWriter } from '../sound-files/index.js';
import { UserError } from '../user-error.js';
import { FILLS } from './fills.js';

/** A buffer's samples in the shared memory. */
export interface Samples {
  readonly data: number;
  readonly frames: number;
  readonly channels: number;
  readonly sampleRate: number;
}

/** Room after a buffer's last sample, for units that interpolate or read a whole vector. */
export const GUARD_BYTES = 64;

export interface Transfer {
  readonly fileFrame: number;
  readonly bufferFrame: number;
  readonly frames: number;
  /** The file's channel for each of the buffer's; or none, for all in their order. */
  readonly channels: readonly number[];
}

export interface Destination {
  readonly path: string;
  readonly header: string;
  readonly sample: string;
  readonly bufferFrame: number;
  readonly frames: number;
  readonly leaveOpen: boolean;
}

const CHUNK_FRAMES = 16384;

async function readChannels(
  reader: SoundFileReader,
  target: Float32Array,
  transfer: Transfer,
): Promise<void> {
  const { fileFrame, frames, channels } = transfer;
  const chunk = new Float32Array(CHUNK_FRAMES * reader.channels);
  for (let done = 0, at = 0; done < frames; done += CHUNK_FRAMES) {
    const count = await reader.read(chunk, fileFrame + done, frames - done);
    for (let frame = 0; frame < count; frame++) {
      for (const channel of channels) target[at++] = chunk[frame * reader.channels + channel];
    }
  }
}

export function bufferTasks({ heap }: World) {
  /** The files that commands have left open, by buffer number. */
  const openFiles = new Map<number, SoundFileReader | SoundFileWriter>();
  /** The file between `openSource` and `closeSource`. */
  let source: SoundFileReader | undefined;

  const view = ({ data, frames, channels }: Samples, from = 0, count = frames) =>
    heap.f32.subarray(data / 4 + from * channels, data / 4 + (from + count) * channels);

  function closeFile(index: number): void {
    const file = openFiles.get(index);
    openFiles.delete(index);
    file?.close();
  }

  return {
    closeFile,

    closeFiles(): void {
      for (const index of openFiles.keys()) closeFile(index);
    },

    zero({ data, frames, channels }: Samples): void {
      if (data !== 0) heap.f32.fill(0, data / 4, data / 4 + frames * channels + GUARD_BYTES / 4);
    },

    /** Works on a copy, so that a playing synth does not hear the partials one by one. */
    fill(samples: Samples, routine: string, args: number[]): void {
      if (!Object.hasOwn(FILLS, routine)) throw new UserError(`buf gen routine not found: ${routine}`);
      const copy = view(samples).slice();
      FILLS[routine](copy, samples.channels, args);
      view(samples).set(copy);
    },

    copy(to: Samples, toFrame: number, from: Samples, fromFrame: number, frames: number): void {
      view(to, toFrame, frames).set(view(from, fromFrame, frames));
    },

    async preparePartConv(spectra: Samples, response: Samples, size: number): Promise<void> {
      const { transformPartitions } = await import('./partitions.js');
      // As in scsynth, a response of several channels is read as if it had one.
      transformPartitions(view(spectra), view(response).slice(0, response.frames), size);
    },

    async openSource(path: string): Promise<Omit<Samples, 'data'>> {
      const { openSoundFile } = await import('../sound-files/index.js');
      source = await openSoundFile(path);
      return { frames: source.frames, channels: source.channels, sampleRate: source.sampleRate };
    },

    async readSource(samples: Samples, transfer: Transfer): Promise<void> {
      if (!source) throw new Error('the sound file is no longer open');
      const target = view(samples, transfer.bufferFrame, transfer.frames);
      if (transfer.channels.length > 0) await readChannels(source, target, transfer);
      else await source.read(target, transfer.fileFrame);
    },

    /** With a buffer's number, the file stays open as that buffer's. */
    closeSource(keeper?: number): void {
      if (source && keeper !== undefined) openFiles.set(keeper, source);
      else source?.close();
      source = undefined;
    },

    async write(index: number, samples: Samples, destination: Destination): Promise<void> {
      const { createSoundFile } = await import('../sound-files/index.js');
      const { path, header, sample, bufferFrame, frames, leaveOpen } = destination;
      const { channels, sampleRate } = samples;
      const whole = leaveOpen ? {} : { atomic: true, frames };
      closeFile(index);
      openFiles.set(index, await createSoundFile(path, { header, sample, channels, sampleRate, ...whole }));
      let written = false;
      try {
        (openFiles.get(index) as SoundFileWriter).write(view(samples, bufferFrame, frames));
        written = true;
      } finally {
        if (!written || !leaveOpen) closeFile(index);
      }
    },
  };
}
