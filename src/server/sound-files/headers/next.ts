/** The NeXT and Sun format, also known as AU, and DEC's little-endian variant. */
import { SoundFileError } from '../error.js';
import { type SampleFormat, unsupportedEncoding } from '../formats.js';
import type { InputFile } from '../input-file.js';
import { type Container, type Layout, nameOf } from './layout.js';
import { pack } from './pack.js';

const CODES: Partial<Record<SampleFormat, number>> = {
  mulaw: 1,
  int8: 2,
  int16: 3,
  int24: 4,
  int32: 5,
  float: 6,
  double: 7,
  alaw: 27,
};
const HEADER_BYTES = 24;
const UNKNOWN_SIZE = 0xffffffff;

export function parseNext(file: InputFile): Layout {
  const littleEndian = file.text(0, 4) === 'dns.';
  const fields = file.fields(0, HEADER_BYTES);
  const [dataStart, size, code, sampleRate, channels] = [4, 8, 12, 16, 20].map((at) =>
    fields.getUint32(at, littleEndian),
  );
  const sample = nameOf(CODES, code);
  if (!sample) throw unsupportedEncoding(`AU encoding ${code}`);
  if (dataStart < HEADER_BYTES) throw new SoundFileError('its samples start inside its header');
  const dataBytes = size === UNKNOWN_SIZE || size === 0 ? Infinity : size;
  return { sample, channels, sampleRate, littleEndian, dataStart, dataBytes };
}

export const nextContainer: Container = {
  littleEndian: false,
  alignment: 1,
  maxBytes: Infinity,
  header: ({ sample, sampleRate, channels }, dataBytes) =>
    pack(
      false,
      '.snd',
      ['u32', HEADER_BYTES],
      // Many readers take the size as signed; a pipe keeps the first header, written before any samples.
      ['u32', dataBytes > 0 && dataBytes < 2 ** 31 ? dataBytes : UNKNOWN_SIZE],
      ['u32', CODES[sample] ?? 0],
      ['u32', sampleRate],
      ['u32', channels],
    ),
};
