import type { Argument } from './decode.js';

/** The kinds of argument that the server sends. */
export type Value = Extract<Argument, { value: number | string }>;

export const int = (value: number): Value => ({ type: 'i', value });
export const float = (value: number): Value => ({ type: 'f', value });
export const double = (value: number): Value => ({ type: 'd', value });
export const string = (value: string): Value => ({ type: 's', value });

/** Blobs go only to compiled plug-ins. */
type Part = Extract<Argument, { value: unknown }>;

function sizeOf({ type, value }: Part): number {
  if (type === 'b') return (value.length + 7) & ~3;
  if (type === 's') return (Buffer.byteLength(value) + 4) & ~3;
  return type === 'd' ? 8 : 4;
}

export function encodeMessage(address: string, values: readonly Part[]): Buffer {
  const parts = [string(address), string(`,${values.map(({ type }) => type).join('')}`), ...values];
  const bytes = Buffer.allocUnsafe(parts.reduce((sum, part) => sum + sizeOf(part), 0)).fill(0);
  let at = 0;
  for (const part of parts) {
    if (part.type === 's') bytes.write(part.value, at);
    else if (part.type === 'b') bytes.set(part.value, bytes.writeInt32BE(part.value.length, at));
    else if (part.type === 'i') bytes.writeInt32BE(part.value, at);
    else if (part.type === 'f') bytes.writeFloatBE(part.value, at);
    else bytes.writeDoubleBE(part.value, at);
    at += sizeOf(part);
  }
  return bytes;
}
