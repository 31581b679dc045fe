/** WAV and its kin, which share the `fmt ` chunk: RIFX (big-endian), RF64 and Wave64 (64-bit sizes). */
import { SoundFileError } from '../error.js';
import { type Format, frameBytes, linearFormat, SAMPLE_BYTES, unsupportedEncoding } from '../formats.js';
import type { InputFile } from '../input-file.js';
import { type Chunk, type ChunkSyntax, findChunk } from './chunks.js';
import { type Container, type Layout, padding } from './layout.js';
import { pack, packChunk } from './pack.js';

const PCM = 1;
const FLOAT = 3;
const ALAW = 6;
const MULAW = 7;
const EXTENSIBLE = 0xfffe;
const TAGS: Record<string, number | undefined> = { float: FLOAT, double: FLOAT, alaw: ALAW, mulaw: MULAW };
const UNKNOWN_SIZE = 0xffffffff;

const SUBFORMAT_TAIL = Buffer.from('00001000800000aa00389b71', 'hex');
const W64_RIFF_TAIL = Buffer.from('2e91cf11a5d628db04c10000', 'hex');
const W64_ID_TAIL = Buffer.from('f3acd3118cd100c04f8edb8a', 'hex');
const W64_HEAD = 24;

/** The usual speakers of mono, stereo, quadraphonic, 5.1 and 7.1 sound, by channel count. */
const SPEAKERS: Record<number, number | undefined> = { 1: 0x4, 2: 0x3, 4: 0x33, 6: 0x3f, 8: 0xff };

export function parseWav(file: InputFile): Layout {
  const littleEndian = file.text(0, 4) !== 'RIFX';
  const isLong = file.text(12, 4) === 'ds64';
  const sizes = file.fields(0, isLong ? 36 : 8);
  const riffSize = isLong ? Number(sizes.getBigUint64(20, true)) : sizes.getUint32(4, littleEndian);
  const syntax: ChunkSyntax = {
    headBytes: 8,
    alignment: 2,
    size(head, id) {
      const size = head.getUint32(4, littleEndian);
      if (id !== 'data' || size !== UNKNOWN_SIZE) return size;
      return isLong ? Number(sizes.getBigUint64(28, true)) : Infinity;
    },
  };
  return parseChunks(file, (id) => findChunk(file, 12, syntax, id), littleEndian, riffSize + 8);
}

export function parseW64(file: InputFile): Layout {
  const size = (head: DataView): number => Number(head.getBigUint64(16, true)) - W64_HEAD;
  const syntax = { headBytes: W64_HEAD, alignment: 8, size };
  const claimedBytes = size(file.fields(0, W64_HEAD)) + W64_HEAD;
  return parseChunks(file, (id) => findChunk(file, 40, syntax, id), true, claimedBytes);
}

function parseChunks(
  file: InputFile,
  find: (id: string) => Chunk,
  littleEndian: boolean,
  claimedBytes: number,
): Layout {
  const format = parseFormat(file, find('fmt '), littleEndian);
  const data = find('data');
  // A recorder that was cut off leaves a size of zero. A file that is truly empty has its outer size right.
  const unfinished = data.size <= 0 && claimedBytes !== file.size;
  return { ...format, littleEndian, dataStart: data.start, dataBytes: unfinished ? Infinity : data.size };
}

function parseFormat(file: InputFile, chunk: Chunk, little: boolean): Format {
  if (chunk.size < 16) throw new SoundFileError("its 'fmt ' chunk is too short");
  const fields = file.fields(chunk.start, 16);
  let tag = fields.getUint16(0, little);
  if (tag === EXTENSIBLE) tag = file.fields(chunk.start + 24, 4).getUint32(0, little);
  const shape = { channels: fields.getUint16(2, little), sampleRate: fields.getUint32(4, little) };
  let bits = fields.getUint16(14, little);
  // Some programs put 24 bits in four bytes, and say so only through the size of a frame.
  if (bits === 24 && fields.getUint16(12, little) === 4 * shape.channels) bits = 32;

  if (tag === MULAW || tag === ALAW) return { ...shape, sample: tag === MULAW ? 'mulaw' : 'alaw' };
  if (tag !== PCM && tag !== FLOAT) throw unsupportedEncoding(`WAV format 0x${tag.toString(16)}`);
  const sample = linearFormat(tag === PCM ? 'integer' : 'float', bits);
  return { ...shape, sample: sample === 'int8' ? 'uint8' : sample };
}

/** The bodies of the chunks that describe the samples, by name. */
function describe(format: Format, extensible: boolean, dataBytes: number): [string, Buffer][] {
  const tag = TAGS[format.sample] ?? PCM;
  const bits = 8 * SAMPLE_BYTES[format.sample];
  const basic = pack(
    true,
    ['u16', extensible ? EXTENSIBLE : tag],
    ['u16', format.channels],
    ['u32', format.sampleRate],
    ['u32', Math.min(format.sampleRate * frameBytes(format), UNKNOWN_SIZE)],
    ['u16', frameBytes(format)],
    ['u16', bits],
  );
  const speakers = SPEAKERS[format.channels] ?? 0;
  const extension = extensible
    ? pack(true, ['u16', 22], ['u16', bits], ['u32', speakers], ['u32', tag], SUBFORMAT_TAIL)
    : Buffer.alloc(tag === MULAW || tag === ALAW ? 2 : 0);
  const chunks: [string, Buffer][] = [['fmt ', pack(true, basic, extension)]];
  const frames = Math.min(dataBytes / frameBytes(format), UNKNOWN_SIZE);
  if (tag !== PCM) chunks.push(['fact', pack(true, ['u32', frames])]);
  return chunks;
}

/**
 * `long` says when the file is RF64. With 'if needed', a JUNK chunk keeps room for the 64-bit sizes, and the
 * file turns from WAV into RF64 as it passes 4 GiB (EBU Tech 3306).
 */
export function wavContainer(extensible: boolean, long: 'never' | 'if needed' | 'always'): Container {
  const sizesChunkBytes = long === 'never' ? 0 : 36;
  return {
    littleEndian: true,
    alignment: 2,
    maxBytes: long === 'never' ? UNKNOWN_SIZE : Infinity,
    header(format, dataBytes) {
      const chunks = describe(format, extensible, dataBytes).map(([id, body]) => packChunk(true, id, body));
      const middle = pack(true, ...chunks, 'data');
      const riffSize = 4 + sizesChunkBytes + middle.length + 4 + dataBytes + padding(dataBytes, 2);
      if (long === 'always' || riffSize >= UNKNOWN_SIZE) {
        const frames = dataBytes / frameBytes(format);
        const ds64 = packChunk(
          true,
          'ds64',
          ['u64', riffSize],
          ['u64', dataBytes],
          ['u64', frames],
          ['u32', 0],
        );
        return pack(true, 'RF64', ['u32', UNKNOWN_SIZE], 'WAVE', ds64, middle, ['u32', UNKNOWN_SIZE]);
      }
      const junk = long === 'never' ? '' : packChunk(true, 'JUNK', Buffer.alloc(sizesChunkBytes - 8));
      return pack(true, 'RIFF', ['u32', riffSize], 'WAVE', junk, middle, ['u32', dataBytes]);
    },
  };
}

export const w64Container: Container = {
  littleEndian: true,
  // libsndfile would read padding after the data as samples.
  alignment: 1,
  maxBytes: Infinity,
  header(format, dataBytes) {
    const head = (id: string, size: number): Buffer => pack(true, id, W64_ID_TAIL, ['u64', W64_HEAD + size]);
    const chunks = describe(format, false, dataBytes).map(([id, body]) => {
      const padded = pack(true, body, Buffer.alloc(padding(body.length, 8)));
      return pack(true, head(id, padded.length), padded);
    });
    const rest = pack(true, 'wave', W64_ID_TAIL, ...chunks, head('data', dataBytes));
    return pack(true, 'riff', W64_RIFF_TAIL, ['u64', W64_HEAD + rest.length + dataBytes], rest);
  },
};
