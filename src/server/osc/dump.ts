/** The text of /dumpOSC, in scsynth's layout. */
import { formatNumber } from '../format.js';
import { Command } from '../protocol/commands.js';
import { UserError } from '../user-error.js';
import {
  type Argument,
  BUNDLE_HEADER_BYTES,
  MessageReader,
  checkDepth,
  elementEnd,
  isBundle,
} from './decode.js';

function describe(argument: Argument): string {
  if (!('value' in argument)) return argument.type === 'N' ? 'nil' : argument.type;
  if (argument.type === 's') return JSON.stringify(argument.value);
  if (argument.type === 'b') return `DATA[${argument.value.length}]`;
  return argument.type === 'i' ? `${argument.value}` : formatNumber(argument.value);
}

function dumpParsed(bytes: Buffer, start = 0, end = bytes.length, depth = 0): string {
  const indent = '  '.repeat(depth);
  if (isBundle(bytes, start, end)) {
    checkDepth(depth);
    const elements: string[] = [];
    for (let at = start + BUNDLE_HEADER_BYTES; at < end; at = elementEnd(bytes, at, end)) {
      elements.push(dumpParsed(bytes, at + 4, elementEnd(bytes, at, end), depth + 1));
    }
    return `${indent}[ "#bundle", ${bytes.readBigUInt64BE(start + 8)}, \n${elements.join(',\n')}\n${indent}]`;
  }
  const reader = new MessageReader();
  reader.open(bytes, start, end);
  const address = reader.command < 0 ? JSON.stringify(reader.text()) : `${reader.command}`;
  reader.openArguments();
  const words = reader.rest().map(describe);
  const list = words.map((word, i) => (word === '[' || i === words.length - 1 ? ` ${word}` : ` ${word},`));
  return `${indent}[ ${address},${list.join('')} ]`;
}

function dumpHex(bytes: Buffer): string {
  const lines = [`size ${bytes.length}`];
  for (let at = 0; at < bytes.length; at += 16) {
    const row = bytes.subarray(at, at + 16);
    const hex = row.toString('hex').replace(/../g, '$& ').replace(/.{12}/g, '$& ');
    const text = row.toString('latin1').replace(/[^ -~]/g, '.');
    lines.push(`${`${at}`.padStart(4)}   ${hex.padEnd(52)} |${text}|`);
  }
  return lines.join('\n');
}

const Mode = { parsed: 1, hex: 2 } as const;

/** Clients send /status all the time, so it is left out. */
function isStatus(packet: Buffer): boolean {
  return (
    packet.toString('latin1', 0, 8) === '/status\0' ||
    (packet.length >= 4 && packet.readInt32BE() === Command.status)
  );
}

/** What to print for a packet. A malformed one is shown in hexadecimal. */
export function dump(packet: Buffer, mode: number): string[] {
  if (isStatus(packet)) return [];
  try {
    return [
      ...(mode & Mode.parsed ? [dumpParsed(packet)] : []),
      ...(mode & Mode.hex ? [dumpHex(packet)] : []),
    ];
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return [dumpHex(packet)];
  }
}
