import { SoundFileError } from '../error.js';
import { unsupportedEncoding } from '../formats.js';
import { roundToEven } from '../rounding.js';
import type { Block, BlockSource } from './blocks.js';
import { type FlacFrame, flacFrames, parseStream, selfContained } from './flac-frames.js';
import { guarded } from './guard.js';
import { findLast, type Scanner } from './scanning.js';

export async function openFlac(scanner: Scanner, start: number): Promise<BlockSource> {
  const stream = parseStream(scanner, start);
  if (stream.bits % 8 !== 0) throw unsupportedEncoding(`${stream.bits}-bit FLAC`);
  const framesIn = (from: number, to: number): Iterable<FlacFrame> => flacFrames(scanner, stream, from, to);
  const everything: [number, number] = [stream.dataStart, scanner.size];
  // The header's length is missing if the encoder wrote to a pipe, and too long if the file was cut short.
  const present = findLast(everything, framesIn, () => true)?.end ?? 0;
  const { FLACDecoder } = await import('@wasm-audio-decoders/flac');
  const codec = new FLACDecoder();
  await codec.ready;

  async function* blocksFrom(wanted: number): AsyncGenerator<Block, void> {
    const first = findLast(everything, framesIn, (frame) => frame.start <= wanted);
    let expected = NaN;
    for (const frame of framesIn(first?.position ?? stream.dataStart, scanner.size)) {
      // The codec takes a jump for lost data, unless it starts afresh.
      if (frame.start !== expected) await codec.reset();
      expected = frame.end;
      const { channelData, errors } = await guarded('FLAC', () =>
        codec.decodeFrames([selfContained(frame, stream)]),
      );
      if (errors.length > 0 || channelData.length !== stream.channels) {
        throw new SoundFileError(`its FLAC data at frame ${frame.start} cannot be decoded`);
      }
      for (const samples of channelData) rescale(samples, 2 ** (stream.bits - 1));
      yield { start: frame.start, channelData };
    }
  }

  return {
    channels: stream.channels,
    sampleRate: stream.sampleRate,
    frames: Math.min(present, stream.claimedFrames || Infinity),
    blocksFrom,
  };
}

/** The package divides by the largest sample, and libsndfile by one more. */
function rescale(samples: Float32Array, fullScale: number): void {
  if (fullScale > 2 ** 24) return;
  for (let i = 0; i < samples.length; i++) samples[i] = roundToEven(samples[i] * (fullScale - 1)) / fullScale;
}
