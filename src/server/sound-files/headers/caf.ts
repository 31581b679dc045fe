/** Apple's Core Audio Format. */
import {
  frameBytes,
  linearFormat,
  SAMPLE_BYTES,
  type SampleFormat,
  unsupportedEncoding,
} from '../formats.js';
import type { InputFile } from '../input-file.js';
import { type ChunkSyntax, findChunk } from './chunks.js';
import { type Container, type Layout, nameOf } from './layout.js';
import { pack } from './pack.js';

const CODES: Partial<Record<SampleFormat, string>> = { mulaw: 'ulaw', alaw: 'alaw' };
const IS_FLOAT = 1;
const IS_LITTLE_ENDIAN = 2;
const DESCRIPTION_BYTES = 32;
/** The data chunk starts with a count of edits. */
const EDIT_COUNT_BYTES = 4;

const SYNTAX: ChunkSyntax = { headBytes: 12, alignment: 1, size: (head) => Number(head.getBigInt64(4)) };

export function parseCaf(file: InputFile): Layout {
  const { start } = findChunk(file, 8, SYNTAX, 'desc');
  const fields = file.fields(start, DESCRIPTION_BYTES);
  const code = file.text(start + 8, 4);
  const flags = fields.getUint32(12);
  const kind = flags & IS_FLOAT ? 'float' : 'integer';
  const sample = code === 'lpcm' ? linearFormat(kind, fields.getUint32(28)) : nameOf(CODES, code);
  if (!sample) throw unsupportedEncoding(`CAF ${JSON.stringify(code)}`);
  const data = findChunk(file, 8, SYNTAX, 'data');
  return {
    sample,
    channels: fields.getUint32(24),
    sampleRate: Math.round(fields.getFloat64(0)),
    littleEndian: (flags & IS_LITTLE_ENDIAN) !== 0,
    dataStart: data.start + EDIT_COUNT_BYTES,
    // An unfinished recording has the size -1.
    dataBytes: data.size < 0 ? Infinity : data.size - EDIT_COUNT_BYTES,
  };
}

export const cafContainer: Container = {
  littleEndian: false,
  alignment: 1,
  maxBytes: Infinity,
  header: (format, dataBytes) =>
    pack(
      false,
      'caff\0\x01\0\0desc',
      ['u64', DESCRIPTION_BYTES],
      ['f64', format.sampleRate],
      CODES[format.sample] ?? 'lpcm',
      ['u32', format.sample === 'float' || format.sample === 'double' ? IS_FLOAT : 0],
      ['u32', frameBytes(format)],
      ['u32', 1],
      ['u32', format.channels],
      ['u32', 8 * SAMPLE_BYTES[format.sample]],
      'data',
      ['u64', EDIT_COUNT_BYTES + dataBytes],
      ['u32', 0],
    ),
};
