import type { Block, BlockSource } from './blocks.js';
import { guarded } from './guard.js';
import { type MpegFrame, mpegFrames, parseInfoFrame } from './mpeg-frames.js';
import type { Scanner } from './scanning.js';

/** Sample frames by which a layer III decoder's output lags. */
const DECODER_DELAY = 529;
/**
 * MPEG frames between the places where decoding can start, and the least that are decoded before a wanted
 * one: a frame draws on the bits of earlier ones. A multiple of 16 keeps the filter bank's rounding the same.
 */
const STRIDE = 32;

export async function openMpeg(scanner: Scanner, first: MpegFrame): Promise<BlockSource> {
  const { channels, sampleRate, length } = first;
  const info = parseInfoFrame(scanner, first);

  // Only counting gives the length of every file: tags are missing from some and wrong in others.
  const entries: MpegFrame[] = [];
  let count = 0;
  for (const frame of mpegFrames(scanner, first)) {
    if (info && frame === first) continue;
    if (count++ % STRIDE === 0) entries.push(frame);
  }
  const skipped = info?.count ? info.delay + DECODER_DELAY : 0;
  const cut = info?.count === count ? Math.max(info.padding - DECODER_DELAY, 0) : 0;

  const { MPEGDecoder } = await import('mpg123-decoder');
  const codec = new MPEGDecoder({ enableGapless: false });
  await codec.ready;

  async function* blocksFrom(wanted: number): AsyncGenerator<Block, void> {
    await codec.reset();
    const entry = Math.max(Math.floor((wanted + skipped) / length / STRIDE) - 1, 0);
    let end = entry * STRIDE * length - skipped;
    for (const frame of mpegFrames(scanner, entries[entry])) {
      const bytes = scanner.bytes(frame.position, frame.size);
      const { channelData, samplesDecoded } = await guarded('MPEG', () => codec.decodeFrame(bytes));
      end += length;
      // The codec holds its first frame back until it has seen the second, and always gives two channels.
      if (samplesDecoded > 0)
        yield { start: end - samplesDecoded, channelData: channelData.slice(0, channels) };
    }
  }

  return { channels, sampleRate, frames: Math.max(count * length - skipped - cut, 0), blocksFrom };
}
