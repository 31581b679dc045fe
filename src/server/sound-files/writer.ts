import { stayingAlive } from '../../wasm/staying-alive.js';
import type { Encoder } from './codec.js';
import { failure, SoundFileError } from './error.js';
import { checkFormat, checkShape, type Format, frameBytes, type HeaderFormat } from './formats.js';
import { aiffContainer } from './headers/aiff.js';
import { cafContainer } from './headers/caf.js';
import { ircamContainer } from './headers/ircam.js';
import type { Container } from './headers/layout.js';
import { nextContainer } from './headers/next.js';
import { w64Container, wavContainer } from './headers/wav.js';
import { OutputFile } from './output-file.js';
import { pcmEncoder } from './pcm.js';

export interface SoundFileOptions {
  /** Names as scsynth accepts them, in any case. */
  header: string;
  sample: string;
  channels: number;
  sampleRate: number;
  /** Write under a temporary name until `publish` or `close`, so that a failure leaves an earlier file whole. */
  atomic?: boolean;
  /** The length, if it is known. A WAV that will stay small then gets the plain header, with no spare room. */
  frames?: number;
}

/** A sound file being written. It belongs to the thread that created it. */
export interface SoundFileWriter {
  /** Appends whole interleaved frames. The array may be reused as soon as this returns. */
  write(samples: Float32Array): void;
  /** Gives an atomic file its real name now. From then on it is like any other. */
  publish(): void;
  /**
   * Completes the file; a second call does nothing. After a failed `write`, the file keeps the frames that
   * reached the disk, unless it is atomic: then it is dropped.
   */
  close(): void;
}

const rawContainer: Container = {
  littleEndian: true,
  alignment: 1,
  maxBytes: Infinity,
  header: () => Buffer.alloc(0),
};

/** Creates or replaces a sound file. Options that cannot work are refused before the disk is touched. */
export async function createSoundFile(path: string, options: SoundFileOptions): Promise<SoundFileWriter> {
  let file: OutputFile | undefined;
  try {
    const { header, sample } = checkFormat(options.header, options.sample);
    const format = { sample, channels: options.channels, sampleRate: Math.trunc(options.sampleRate) };
    checkShape(format);
    const startEncoder = await prepareEncoder(header, format, options.frames ?? Infinity);
    file = new OutputFile(path, options.atomic ?? false);
    return writerOf(path, file, startEncoder(file), format.channels);
  } catch (cause) {
    file?.close(false);
    throw failure(path, 'opened', cause);
  }
}

async function prepareEncoder(
  header: HeaderFormat,
  format: Format,
  frames: number,
): Promise<(file: OutputFile) => Encoder> {
  if (header === 'flac')
    return stayingAlive((await import('./compressed/flac-encoder.js')).prepareFlacEncoder(format));
  const long = frames * frameBytes(format) < 2 ** 31 ? 'never' : 'if needed';
  const container = {
    wav: wavContainer(false, long),
    wavex: wavContainer(true, long),
    rf64: wavContainer(true, 'always'),
    w64: w64Container,
    aiff: aiffContainer,
    next: nextContainer,
    caf: cafContainer,
    ircam: ircamContainer,
    raw: rawContainer,
  }[header];
  return (file) => pcmEncoder(file, container, format);
}

function writerOf(path: string, file: OutputFile, encoder: Encoder, channels: number): SoundFileWriter {
  let isOpen = true;
  let problem: SoundFileError | undefined;

  function attempt(action: () => void): void {
    try {
      action();
    } catch (cause) {
      problem ??= failure(path, 'written', cause);
    }
  }

  return {
    write(samples) {
      // Nothing follows a failure: the file would have a gap, or its channels out of step.
      if (problem) throw problem;
      attempt(() => {
        if (!isOpen) throw new SoundFileError('it is closed');
        if (samples.length % channels !== 0) {
          throw new SoundFileError(`${samples.length} samples are not whole frames of ${channels} channels`);
        }
        encoder.write(samples);
      });
      if (problem) throw problem;
    },
    publish() {
      attempt(() => file.publish());
      if (problem) throw problem;
    },
    close() {
      if (!isOpen) return;
      isOpen = false;
      const reported = problem;
      attempt(() => encoder.finish());
      attempt(() => file.close(!problem));
      if (problem && !reported) throw problem;
    },
  };
}
