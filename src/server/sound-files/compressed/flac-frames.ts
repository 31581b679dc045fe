/** The framing of FLAC (RFC 9639). A FLAC frame holds one block of sample frames. */
import { SoundFileError } from '../error.js';
import { makeCrc, type Scanner } from './scanning.js';

/** Where fields lie, counted from the "fLaC" that starts the stream. The length is the low 36 bits of 40. */
export const STREAM_INFO = { maxBlock: 10, shape: 18, length: 21, md5: 26, end: 42 };

export interface FlacStream {
  channels: number;
  sampleRate: number;
  bits: number;
  /** 0 if the encoder did not know. */
  claimedFrames: number;
  maxBlock: number;
  dataStart: number;
}

interface FrameHeader {
  position: number;
  /** Its first sample frame, and the one after its last. */
  start: number;
  end: number;
  /** Where the header's own checksum lies. */
  checksumAt: number;
}

export interface FlacFrame extends FrameHeader {
  bytes: Buffer;
}

const crc8 = makeCrc(8, 0x07);
const crc16 = makeCrc(16, 0x8005);
const SYNC = Buffer.of(0xff);
const MAX_HEADER_BYTES = 16;
const BITS_BY_CODE = [0, 8, 12, -1, 16, 20, 24, 32];
/** 44.1 kHz; the rate plays no part in decoding. */
const ANY_RATE_CODE = 9;
/** Reading stops after this many bad frames in a row, each of which costs a search. */
const MAX_DAMAGED = 64;

export function parseStream(scanner: Scanner, start: number): FlacStream {
  const info = scanner.bytes(start, STREAM_INFO.end);
  let dataStart = start + 4;
  for (let isLast = false; !isLast;) {
    const head = scanner.bytes(dataStart, 4);
    if (head.length < 4 || info.length < STREAM_INFO.end)
      throw new SoundFileError('it ends inside its header');
    isLast = head[0] >= 0x80;
    dataStart += 4 + head.readUIntBE(1, 3);
  }
  const shape = info.readUInt32BE(STREAM_INFO.shape);
  return {
    sampleRate: shape >>> 12,
    channels: ((shape >> 9) & 7) + 1,
    bits: ((shape >> 4) & 31) + 1,
    claimedFrames: info.readUIntBE(STREAM_INFO.length, 5) % 2 ** 36,
    maxBlock: info.readUInt16BE(STREAM_INFO.maxBlock),
    dataStart,
  };
}

/** The undamaged frames that start in a range of bytes. */
export function* flacFrames(
  scanner: Scanner,
  stream: FlacStream,
  from: number,
  to: number,
): Generator<FlacFrame> {
  const parse = (position: number): FrameHeader | undefined => parseHeader(scanner, stream, position);
  let header = scanner.find(SYNC, from, to, parse);
  for (let damaged = 0; header && header.position < to && damaged < MAX_DAMAGED;) {
    const { position, start, end } = header;
    // No field gives a frame's size: it ends where its successor starts. Twice the raw size is ample.
    const limit = position + 1024 + ((end - start) * stream.channels * stream.bits) / 4;
    const next = scanner.find(SYNC, position + 1, Math.ceil(limit), (at) => {
      const candidate = parse(at);
      return candidate?.start === end ? candidate : undefined;
    });
    let bytes = scanner.bytes(position, (next?.position ?? Math.ceil(limit)) - position);
    if (!next && end === stream.claimedFrames) bytes = withoutTrailingTags(bytes);
    if (bytes.length > 0 && crc16(bytes) === 0) {
      damaged = 0;
      yield { ...header, bytes };
    } else {
      damaged++;
    }
    header = next ?? scanner.find(SYNC, position + 1, to, parse);
  }
}

/** A frame may leave its rate and width to STREAMINFO, which the codec is not given. This one states both. */
export function selfContained({ bytes, checksumAt }: FlacFrame, stream: FlacStream): Buffer {
  const lacksRate = (bytes[2] & 15) === 0;
  if (!lacksRate && (bytes[3] & 14) !== 0) return bytes;
  const copy = Buffer.from(bytes);
  if (lacksRate) copy[2] |= ANY_RATE_CODE;
  copy[3] |= BITS_BY_CODE.indexOf(stream.bits) << 1;
  copy[checksumAt] = crc8(copy.subarray(0, checksumAt));
  copy.writeUInt16BE(crc16(copy.subarray(0, -2)), copy.length - 2);
  return copy;
}

/** The longest start of `bytes` that ends in its own checksum. */
function withoutTrailingTags(bytes: Buffer): Buffer {
  if (crc16(bytes) === 0) return bytes;
  let length = 0;
  for (let i = 0, crc = 0; i < bytes.length; i++) {
    crc = crc16(bytes.subarray(i, i + 1), crc);
    if (crc === 0) length = i + 1;
  }
  return bytes.subarray(0, length);
}

function parseHeader(scanner: Scanner, stream: FlacStream, position: number): FrameHeader | undefined {
  const head = scanner.bytes(position, MAX_HEADER_BYTES);
  if (head.length < 8 || (head[1] & 0xfe) !== 0xf8) return undefined;
  const sizeCode = head[2] >> 4;
  const rateCode = head[2] & 15;
  const channelCode = head[3] >> 4;
  const channels = channelCode < 8 ? channelCode + 1 : channelCode <= 10 ? 2 : 0;
  const bits = BITS_BY_CODE[(head[3] >> 1) & 7] || stream.bits;
  if (sizeCode === 0 || rateCode === 15 || channels !== stream.channels || bits !== stream.bits)
    return undefined;

  // The frame's number, coded as UTF-8 codes a character.
  const leadingOnes = Math.clz32(~head[4] << 24);
  if (leadingOnes === 1 || leadingOnes > 7) return undefined;
  let number = head[4] & (0x7f >> leadingOnes);
  let at = 5;
  for (; at < 4 + leadingOnes; at++) number = number * 64 + (head[at] & 63);

  let size = sizeCode === 1 ? 192 : sizeCode < 6 ? 144 << sizeCode : 1 << sizeCode;
  if (sizeCode === 6) size = head[at++] + 1;
  if (sizeCode === 7) size = head[at++] * 256 + head[at++] + 1;
  if (rateCode >= 12) at += rateCode === 12 ? 1 : 2;
  if (crc8(head.subarray(0, at)) !== head[at]) return undefined;

  const countsSamples = head[1] & 1;
  const start = countsSamples ? number : number * stream.maxBlock;
  return { position, start, end: start + size, checksumAt: at };
}
