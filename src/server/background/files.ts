/**
 * The work of the sound file commands. A file belongs to the thread that opened it, so one that is to stay
 * open is opened on the disk thread, and any other in the background.
 */
import type { World } from '../../memory/world.js';
import type { SoundFileReader } from '../sound-files/index.js';
import { type Samples, framesOf, readChannels } from './samples.js';
import { Streams } from './streams.js';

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

export function fileTasks(world: World) {
  const streams = new Streams(world);
  /** The file between `openSource` and `closeSource`. */
  let source: SoundFileReader | undefined;

  return {
    closeFile: (index: number) => streams.close(index),
    serve: (index: number, samples: Samples, request: number) => streams.serve(index, samples, request),

    async openSource(path: string): Promise<Omit<Samples, 'data'>> {
      const { openSoundFile } = await import('../sound-files/index.js');
      source = await openSoundFile(path);
      return { frames: source.frames, channels: source.channels, sampleRate: source.sampleRate };
    },

    /** With a buffer's number, the file stays open as that buffer's. */
    async readSource(samples: Samples, transfer: Transfer, keeper?: number): Promise<void> {
      if (!source) throw new Error('the sound file is no longer open');
      const { fileFrame, bufferFrame, frames, channels } = transfer;
      await readChannels(source, framesOf(world.heap, samples, bufferFrame, frames), fileFrame, channels);
      if (keeper === undefined) return;
      streams.play(keeper, samples, { reader: source, channels, next: fileFrame + frames });
      source = undefined;
    },

    closeSource(): void {
      source?.close();
      source = undefined;
    },

    async write(index: number, samples: Samples, destination: Destination): Promise<void> {
      const { createSoundFile } = await import('../sound-files/index.js');
      const { path, header, sample, bufferFrame, frames, leaveOpen } = destination;
      const { channels, sampleRate } = samples;
      const whole = { atomic: true, frames: leaveOpen ? undefined : frames };
      const writer = await createSoundFile(path, { header, sample, channels, sampleRate, ...whole });
      let kept = false;
      try {
        writer.write(framesOf(world.heap, samples, bufferFrame, frames));
        if (!leaveOpen) return;
        writer.publish();
        streams.record(index, samples, writer);
        kept = true;
      } finally {
        if (!kept) writer.close();
      }
    },
  };
}
