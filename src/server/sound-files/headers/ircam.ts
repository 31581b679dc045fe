/** The Berkeley/IRCAM/CARL format: a header of fixed size that gives no length. */
import { type SampleFormat, unsupportedEncoding } from '../formats.js';
import type { InputFile } from '../input-file.js';
import { type Container, type Layout, nameOf } from './layout.js';
import { pack } from './pack.js';

const CODES: Partial<Record<SampleFormat, number>> = {
  int16: 0x00002,
  float: 0x00004,
  alaw: 0x10001,
  mulaw: 0x20001,
  int32: 0x40004,
};
const HEADER_BYTES = 1024;

export function parseIrcam(file: InputFile): Layout {
  const fields = file.fields(0, HEADER_BYTES);
  // Programs disagree on which magic number means which byte order; the channel count is a surer sign.
  const littleEndian = fields.getUint32(8, true) < 2 ** 16;
  const code = fields.getUint32(12, littleEndian);
  const sample = nameOf(CODES, code);
  if (!sample) throw unsupportedEncoding(`IRCAM encoding 0x${code.toString(16)}`);
  return {
    sample,
    littleEndian,
    channels: fields.getUint32(8, littleEndian),
    sampleRate: fields.getFloat32(4, littleEndian),
    dataStart: HEADER_BYTES,
    dataBytes: Infinity,
  };
}

export const ircamContainer: Container = {
  littleEndian: true,
  alignment: 1,
  maxBytes: Infinity,
  header({ sample, sampleRate, channels }) {
    const fields = pack(
      true,
      '\x64\xa3\x03\0',
      ['f32', sampleRate],
      ['u32', channels],
      ['u32', CODES[sample] ?? 0],
    );
    return Buffer.concat([fields], HEADER_BYTES);
  },
};
