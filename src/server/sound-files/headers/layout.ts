import type { Format } from '../formats.js';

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
