// An OSC encoder that shares no code with the server's, so that one cannot hide a fault of the other.

/**
 * A whole number is sent as an int, unless wrapped by `float`. Bytes are a blob, a Float32Array is that many
 * floats, and a plain array is sent between `[` and `]`.
 */
export type Argument = number | string | Uint8Array | Float32Array | { float: number } | Argument[];
/** An address, or a command's number, and its arguments. */
export type Command = [address: string | number, ...args: Argument[]];
/** Commands that run together, in order, at a time in seconds. */
export type ScoreEvent = [seconds: number, ...commands: Command[]];

export const float = (value: number) => ({ float: value });

export function int32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeInt32BE(value);
  return bytes;
}

export function float32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeFloatBE(value);
  return bytes;
}

/** A packet behind its length, as in bundles, score files and TCP streams. */
export const sized = (packet: Uint8Array) => Buffer.concat([int32(packet.length), packet]);

const aligned = (bytes: Uint8Array) => Buffer.concat([bytes], 4 * Math.ceil(bytes.length / 4));
const oscString = (text: string) => aligned(Buffer.from(text + '\0'));

export function message(...[address, ...args]: Command): Buffer {
  let tags = ',';
  const data: Buffer[] = [];
  const put = (tag: string, bytes: Buffer) => {
    tags += tag;
    data.push(bytes);
  };
  const add = (value: Argument) => {
    if (Array.isArray(value)) {
      tags += '[';
      value.forEach(add);
      tags += ']';
    } else if (typeof value === 'string') put('s', oscString(value));
    else if (value instanceof Uint8Array) put('b', aligned(sized(value)));
    else if (value instanceof Float32Array)
      put('f'.repeat(value.length), Buffer.from(value.slice().buffer).swap32());
    else if (typeof value === 'object') put('f', float32(value.float));
    else if (value === (value | 0)) put('i', int32(value));
    else put('f', float32(value));
  };
  args.forEach(add);
  return Buffer.concat([
    typeof address === 'number' ? int32(address) : oscString(address),
    oscString(tags),
    ...data,
  ]);
}

/** `seconds` counts from the start of a score, or from 1900 when live. Elements may be encoded already. */
export function bundle(seconds: number | 'now', ...elements: (Command | Uint8Array)[]): Buffer {
  const timeTag = Buffer.alloc(8);
  timeTag.writeBigUInt64BE(seconds === 'now' ? 1n : BigInt(Math.round(seconds * 2 ** 32)));
  const packets = elements.map((element) => (Array.isArray(element) ? message(...element) : element));
  return Buffer.concat([oscString('#bundle'), timeTag, ...packets.map(sized)]);
}

/** The bytes of a score file. Events are sorted by time; the last one ends the render, and may be empty. */
export function score(events: ScoreEvent[]): Buffer {
  const inOrder = events.toSorted(([a], [b]) => a - b);
  return Buffer.concat(inOrder.map(([seconds, ...commands]) => sized(bundle(seconds, ...commands))));
}
