/** The framing of MPEG audio, layers I to III (ISO 11172-3 and 13818-3), and the tag that LAME puts first. */
import type { Scanner } from './scanning.js';

export interface MpegFrame {
  position: number;
  size: number;
  layer: number;
  channels: number;
  sampleRate: number;
  /** Sample frames that it decodes to. */
  length: number;
}

const SYNC = Buffer.of(0xff);
/** kbit/s by layer, for bit-rate codes from 1. */
const MPEG1_RATES = [
  [32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448],
  [32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
  [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
];
const MPEG2_LOW_RATES = [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
const MPEG2_RATES = [
  [32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256],
  MPEG2_LOW_RATES,
  MPEG2_LOW_RATES,
];
/** A frame header is easily met by chance, so a stream is trusted only after this many in a row. */
const RUN = 4;
/** How much may come between the tags and the first frame. */
const MAX_JUNK_BYTES = 65536;

export function findFirstFrame(scanner: Scanner, start: number): MpegFrame | undefined {
  const first = parseFrame(scanner, start);
  // A very short file has too few frames for a run.
  if (first && startsRun(scanner, first, true)) return first;
  return findRun(scanner, start, start + MAX_JUNK_BYTES);
}

/** The whole frames from `first` on that have its format. Anything between them is passed over. */
export function* mpegFrames(scanner: Scanner, first: MpegFrame): Generator<MpegFrame> {
  for (let frame: MpegFrame | undefined = first; frame;) {
    yield frame;
    const end: number = frame.position + frame.size;
    frame = parseFrame(scanner, end, first) ?? findRun(scanner, end, scanner.size, first);
  }
}

/** What an encoder's Xing or Info frame says: the count of frames after it, and the silence added at each end. */
export function parseInfoFrame(
  scanner: Scanner,
  frame: MpegFrame,
): { count: number; delay: number; padding: number } | undefined {
  const sideInfoBytes = (frame.length === 1152 ? [17, 32] : [9, 17])[frame.channels - 1];
  const tag = Buffer.concat([scanner.bytes(frame.position, frame.size).subarray(4 + sideInfoBytes)], 144);
  if (frame.layer !== 3 || !['Xing', 'Info'].includes(tag.toString('latin1', 0, 4))) return undefined;
  const flags = tag[7];
  const lame = [4, 4, 100, 4].reduce((at, size, bit) => at + (flags & (1 << bit) ? size : 0), 8);
  const gaps = tag[lame] === 0 ? 0 : tag.readUIntBE(lame + 21, 3);
  return { count: flags & 1 ? tag.readUInt32BE(8) : 0, delay: gaps >> 12, padding: gaps & 0xfff };
}

function findRun(scanner: Scanner, from: number, to: number, like?: MpegFrame): MpegFrame | undefined {
  return scanner.find(SYNC, from, to, (position) => {
    const frame = parseFrame(scanner, position, like);
    return frame && startsRun(scanner, frame, like !== undefined) ? frame : undefined;
  });
}

function startsRun(scanner: Scanner, first: MpegFrame, mayEndFile: boolean): boolean {
  let frame: MpegFrame | undefined = first;
  for (let count = 1; frame && count < RUN; count++) {
    const end: number = frame.position + frame.size;
    if (mayEndFile && /^(TAG|APE|$)/.test(scanner.bytes(end, 3).toString('latin1'))) return true;
    frame = parseFrame(scanner, end, first);
  }
  return frame !== undefined;
}

function parseFrame(scanner: Scanner, position: number, like?: MpegFrame): MpegFrame | undefined {
  const head = scanner.bytes(position, 4);
  if (head.length < 4 || head[0] !== 0xff || head[1] < 0xe0) return undefined;
  // MPEG 2.5, a reserved code, MPEG 2 and MPEG 1.
  const rateDivisor = [4, NaN, 2, 1][(head[1] >> 3) & 3];
  const layer = 4 - ((head[1] >> 1) & 3);
  const sampleRate = [44100, 48000, 32000, NaN][(head[2] >> 2) & 3] / rateDivisor;
  const kilobits = (rateDivisor === 1 ? MPEG1_RATES : MPEG2_RATES)[layer - 1]?.[(head[2] >> 4) - 1];
  if (!sampleRate || !kilobits) return undefined;

  const channels = head[3] >> 6 === 3 ? 1 : 2;
  if (like && (like.layer !== layer || like.sampleRate !== sampleRate || like.channels !== channels))
    return undefined;
  const length = layer === 1 ? 384 : layer === 3 && rateDivisor > 1 ? 576 : 1152;
  const slotBytes = layer === 1 ? 4 : 1;
  const size =
    (Math.floor((length * kilobits * 125) / sampleRate / slotBytes) + ((head[2] >> 1) & 1)) * slotBytes;
  return position + size <= scanner.size
    ? { position, size, layer, channels, sampleRate, length }
    : undefined;
}
