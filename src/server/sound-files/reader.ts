import { stayingAlive } from '../../wasm/staying-alive.js';
import type { Decoder } from './codec.js';
import { failure, SoundFileError } from './error.js';
import { checkShape } from './formats.js';
import { parseAiff } from './headers/aiff.js';
import { parseCaf } from './headers/caf.js';
import { parseIrcam } from './headers/ircam.js';
import type { Layout } from './headers/layout.js';
import { parseNext } from './headers/next.js';
import { parseW64, parseWav } from './headers/wav.js';
import { InputFile } from './input-file.js';
import { pcmDecoder } from './pcm.js';

/** An open sound file. It belongs to the thread that opened it. */
export interface SoundFileReader {
  readonly channels: number;
  readonly frames: number;
  readonly sampleRate: number;
  /**
   * Puts interleaved frames at the start of `target`, as many as fit unless `frames` is less, and leaves
   * the rest of it alone. Returns their number, which is smaller at the end of the file. Calls run in order.
   */
  read(target: Float32Array, startFrame: number, frames?: number): Promise<number>;
  close(): void;
}

/** Each header's parser, by the file's first bytes. */
const PARSERS: [RegExp, (file: InputFile) => Layout][] = [
  [/^(RIFF|RIFX|RF64|BW64).{4}WAVE/s, parseWav],
  [/^riff\x2e\x91\xcf/, parseW64],
  [/^FORM.{4}AIF[FC]/s, parseAiff],
  [/^(\.snd|dns\.)/, parseNext],
  [/^caff/, parseCaf],
  [/^(\x64\xa3.\0|\0.\xa3\x64)/s, parseIrcam],
];

/** Opens a sound file of any supported format, which is told from its content. */
export async function openSoundFile(path: string): Promise<SoundFileReader> {
  let file: InputFile | undefined;
  try {
    file = InputFile.open(path);
    const decoder = await stayingAlive(openDecoder(file));
    checkShape(decoder);
    return readerOf(path, file, decoder);
  } catch (cause) {
    file?.close();
    throw failure(path, 'opened', cause);
  }
}

async function openDecoder(file: InputFile): Promise<Decoder> {
  if (file.size === 0) throw new SoundFileError('it is empty');
  const magic = file.text(0, 12);
  const parse = PARSERS.find(([pattern]) => pattern.test(magic))?.[1];
  if (parse) return pcmDecoder(file, parse(file));
  return (await import('./compressed/open.js')).openCompressed(file);
}

function readerOf(path: string, file: InputFile, decoder: Decoder): SoundFileReader {
  const { channels, frames: length, sampleRate } = decoder;
  let isOpen = true;
  let pending: Promise<unknown> = Promise.resolve();

  async function read(target: Float32Array, startFrame: number, frames: number): Promise<number> {
    try {
      if (!isOpen) throw new SoundFileError('it is closed');
      if (!Number.isInteger(startFrame) || startFrame < 0)
        throw new SoundFileError(`it has no frame ${startFrame}`);
      const count = Math.floor(Math.min(frames, target.length / channels, length - startFrame));
      if (!(count > 0)) return 0;
      return await stayingAlive(decoder.read(target.subarray(0, count * channels), startFrame));
    } catch (cause) {
      throw failure(path, 'read', cause);
    }
  }

  return {
    channels,
    frames: length,
    sampleRate,
    read(target, startFrame, frames = Infinity) {
      const result = pending.then(() => read(target, startFrame, frames));
      pending = result.catch(() => undefined);
      return result;
    },
    close() {
      // After the reads under way, which still need the descriptor.
      pending = pending.then(() => {
        if (!isOpen) return;
        isOpen = false;
        file.close();
      });
    },
  };
}
