import { SoundFileError } from '../error.js';
import type { Format } from '../formats.js';
import type { InputFile } from '../input-file.js';

/** Where a file's uncompressed samples lie, and how they are stored. */
export interface Layout extends Format {
  littleEndian: boolean;
  dataStart: number;
  /** As the header claims, or Infinity for "to the end of the file". */
  dataBytes: number;
}

/** How to write one kind of file. */
export interface Container {
  littleEndian: boolean;
  /** The data is padded with zeros to a multiple of this. */
  alignment: number;
  /** The longest file that the header can describe. */
  maxBytes: number;
  /** Everything before the samples. Its length does not depend on `dataBytes`. */
  header(format: Format, dataBytes: number): Buffer;
}

export interface Chunk {
  start: number;
  size: number;
}

/** How a container frames its chunks. */
export interface ChunkSyntax {
  headBytes: number;
  alignment: number;
  /** The size of a chunk's body, from its head. */
  size(head: DataView, id: string): number;
}

/** Far more than any real file has; it bounds the time spent on a damaged one. */
const MAX_CHUNKS = 10000;

/** The first chunk named `wanted`, looking from `position` on. */
export function findChunk(file: InputFile, position: number, syntax: ChunkSyntax, wanted: string): Chunk {
  for (let count = 0; count < MAX_CHUNKS && position + syntax.headBytes <= file.size; count++) {
    const id = file.text(position, 4);
    const start = position + syntax.headBytes;
    const size = syntax.size(file.fields(position, syntax.headBytes), id);
    if (id === wanted) return { start, size };
    if (size < 0) break;
    position = start + size;
    // Some programs leave out the pad byte after a chunk of odd size.
    const unpadded =
      syntax.alignment === 2 && /^(fmt |data|COMM|SSND|LIST|fact)/.test(file.text(position, 4));
    if (!unpadded) position += padding(size, syntax.alignment);
  }
  throw new SoundFileError(`it has no '${wanted}' chunk`);
}

export function padding(size: number, alignment: number): number {
  return (alignment - (size % alignment)) % alignment;
}

/** The name in `table` that has this code. */
export function nameOf<Name extends string, Code>(
  table: Partial<Record<Name, Code>>,
  code: Code,
): Name | undefined {
  return (Object.keys(table) as Name[]).find((name) => table[name] === code);
}

type Field = string | Buffer | [type: 'u16' | 'u32' | 'u64' | 'f32' | 'f64', value: number];

/** Joins text, bytes and numbers into part of a header. */
export function pack(littleEndian: boolean, ...fields: Field[]): Buffer {
  const parts = fields.map((field) => {
    if (typeof field === 'string') return Buffer.from(field, 'latin1');
    if (!Array.isArray(field)) return field;
    const [type, value] = field;
    const bytes = Buffer.alloc(Number(type.slice(1)) / 8);
    if (type === 'f32') bytes.writeFloatBE(value);
    else if (type === 'f64') bytes.writeDoubleBE(value);
    else if (type === 'u64') bytes.writeBigUInt64BE(BigInt(value));
    else bytes.writeUIntBE(value, 0, bytes.length);
    return littleEndian ? bytes.reverse() : bytes;
  });
  return Buffer.concat(parts);
}

/** A chunk with a 32-bit size, as RIFF and IFF have. */
export function packChunk(littleEndian: boolean, id: string, ...fields: Field[]): Buffer {
  const body = pack(littleEndian, ...fields);
  return pack(littleEndian, id, ['u32', body.length], body);
}
