import type { Decoder } from '../codec.js';
import { SoundFileError } from '../error.js';
import type { InputFile } from '../input-file.js';
import { blockDecoder, type BlockSource } from './blocks.js';
import { findFirstFrame } from './mpeg-frames.js';
import { Scanner, skipId3 } from './scanning.js';

/** Opens a FLAC, Ogg or MPEG file. Each codec is loaded when a file first needs it. */
export async function openCompressed(file: InputFile): Promise<Decoder> {
  return blockDecoder(await openSource(new Scanner(file)));
}

async function openSource(scanner: Scanner): Promise<BlockSource> {
  const start = skipId3(scanner, 0);
  const magic = scanner.bytes(start, 4).toString('latin1');
  if (magic === 'fLaC') return (await import('./flac-decoder.js')).openFlac(scanner, start);
  if (magic === 'OggS') return (await import('./vorbis-decoder.js')).openVorbis(scanner, start);
  const frame = findFirstFrame(scanner, start);
  if (frame) return (await import('./mpeg-decoder.js')).openMpeg(scanner, frame);
  throw new SoundFileError(
    'its format is not one of WAV, W64, AIFF, AU, CAF, IRCAM, FLAC, Ogg Vorbis and MP3',
  );
}
