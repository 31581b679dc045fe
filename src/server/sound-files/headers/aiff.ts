/** AIFF, and AIFC, which adds a code for the encoding. */
import {
  frameBytes,
  linearFormat,
  SAMPLE_BYTES,
  type SampleFormat,
  unsupportedEncoding,
} from '../formats.js';
import type { InputFile } from '../input-file.js';
import { type ChunkSyntax, findChunk } from './chunks.js';
import { type Container, type Layout, nameOf, padding } from './layout.js';
import { pack, packChunk } from './pack.js';

const CODES: Partial<Record<SampleFormat, string>> = {
  uint8: 'raw ',
  float: 'fl32',
  double: 'fl64',
  mulaw: 'ulaw',
  alaw: 'alaw',
};
const BIG_INTEGER_CODES = ['none', 'twos', 'in24', 'in32'];
const LITTLE_INTEGER_CODES = ['sowt', '42ni', '23ni', '42n1'];
const AIFC_VERSION = 0xa2805140;
/** The sample rate is an 80-bit float: this bias, in 16 bits, then a 64-bit mantissa with its leading one. */
const EXPONENT_BIAS = 16383;

const SYNTAX: ChunkSyntax = { headBytes: 8, alignment: 2, size: (head) => head.getUint32(4) };

export function parseAiff(file: InputFile): Layout {
  const common = findChunk(file, 12, SYNTAX, 'COMM');
  const fields = file.fields(common.start, 18);
  const hasCode = file.text(8, 4) === 'AIFC' && common.size >= 22;
  const code = hasCode ? file.text(common.start + 18, 4).toLowerCase() : 'none';
  const littleEndian = LITTLE_INTEGER_CODES.includes(code);
  const isInteger = littleEndian || BIG_INTEGER_CODES.includes(code);
  const sample = isInteger ? linearFormat('integer', fields.getUint16(6)) : nameOf(CODES, code);
  if (!sample) throw unsupportedEncoding(`AIFC ${JSON.stringify(code)}`);

  const sound = findChunk(file, 12, SYNTAX, 'SSND');
  const skipped = 8 + file.fields(sound.start, 4).getUint32(0);
  const unfinished = sound.size <= skipped && file.fields(4, 4).getUint32(0) + 8 !== file.size;
  return {
    sample,
    littleEndian,
    channels: fields.getUint16(0),
    sampleRate: fields.getUint32(10) * 2 ** (fields.getUint16(8) - EXPONENT_BIAS - 31),
    dataStart: sound.start + skipped,
    dataBytes: unfinished ? Infinity : sound.size - skipped,
  };
}

export const aiffContainer: Container = {
  littleEndian: false,
  alignment: 2,
  maxBytes: 0xffffffff,
  header(format, dataBytes) {
    const code = CODES[format.sample];
    const shift = Math.clz32(format.sampleRate);
    const common = packChunk(
      false,
      'COMM',
      ['u16', format.channels],
      ['u32', dataBytes / frameBytes(format)],
      ['u16', 8 * SAMPLE_BYTES[format.sample]],
      ['u16', EXPONENT_BIAS + 31 - shift],
      ['u32', format.sampleRate * 2 ** shift],
      ['u32', 0],
      code ? `${code}\0\0` : '',
    );
    const kind = code ? pack(false, 'AIFC', packChunk(false, 'FVER', ['u32', AIFC_VERSION])) : 'AIFF';
    const rest = pack(false, kind, common, 'SSND', ['u32', 8 + dataBytes], ['u64', 0]);
    return pack(false, 'FORM', ['u32', rest.length + dataBytes + padding(dataBytes, 2)], rest);
  },
};
