import type { Decoder } from '../codec.js';
import { SoundFileError } from '../error.js';
import type { InputFile } from '../input-file.js';
import { blockDecoder, type BlockSource } from './blocks.js';
import { findFirstFrame } from './mpeg-frames.js';
import { Scanner, skipId3 } from './scanning.js';

/** More than any codec reaches, even on silence. */
const MOST_FRAMES_PER_BYTE = 8192;

/** Opens a FLAC, Ogg or MPEG file. Each codec is loaded when a file first needs it. */
export async function openCompressed(file: InputFile): Promise<Decoder> {
  const source = await openSource(new Scanner(file));
  // Gaps are read as silence, so a wild position would otherwise stand for gigabytes of it.
  if (source.frames > MOST_FRAMES_PER_BYTE * file.size)
    throw new SoundFileError(`it claims ${source.frames} frames in ${file.size} bytes`);
  return blockDecoder(source);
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
