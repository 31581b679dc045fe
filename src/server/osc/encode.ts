import { TICKS_PER_SECOND } from '../protocol/words.js';
import { framed } from '../transport/frames.js';
import { type Argument, BUNDLE_HEADER_BYTES } from './decode.js';

/** The kinds of argument that the server sends. */
export type Value = Extract<Argument, { value: number | string }>;

export const int = (value: number): Value => ({ type: 'i', value });
export const float = (value: number): Value => ({ type: 'f', value });
export const double = (value: number): Value => ({ type: 'd', value });
export const string = (value: string): Value => ({ type: 's', value });

/** Blobs go only to compiled plug-ins, and into scores. */
type Part = Extract<Argument, { value: unknown }>;

export const blob = (value: Buffer): Part => ({ type: 'b', value });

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

export function encodeTaggedBundle(timeTag: bigint, messages: readonly Buffer[]): Buffer {
  const header = Buffer.alloc(BUNDLE_HEADER_BYTES);
  header.write('#bundle');
  header.writeBigUInt64BE(timeTag, 8);
  return Buffer.concat([header, ...messages.map(framed)]);
}

/** For a score, whose time tags count from 0. */
export const encodeBundle = (seconds: number, messages: readonly Buffer[]): Buffer =>
  encodeTaggedBundle(BigInt(Math.ceil(seconds * TICKS_PER_SECOND)), messages);
