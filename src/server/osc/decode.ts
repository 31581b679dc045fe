/** Reads OSC packets in place. Everything is checked against the packet's end. */
import { LIMITS, beyond } from '../../limits.js';
import { TICKS_PER_SECOND } from '../protocol/words.js';
import { UserError } from '../user-error.js';

/** An argument as the server knows it: 64-bit numbers are narrowed, as scsynth narrows them. */
export type Argument =
  | { readonly type: 'i' | 'f' | 'd'; readonly value: number }
  | { readonly type: 's'; readonly value: string }
  | { readonly type: 'b'; readonly value: Buffer }
  | { readonly type: '[' | ']' | 'N' };

const code = (character: string) => character.charCodeAt(0);

/** The type tags that mean something to a command. The rest of OSC's are read as `nothing`. */
export const Type = {
  end: 0,
  int: code('i'),
  float: code('f'),
  string: code('s'),
  blob: code('b'),
  open: code('['),
  close: code(']'),
  nothing: code('N'),
} as const;

const [DOUBLE, LONG, SYMBOL, COMMA] = [...'dhS,'].map(code);
/** The sizes of the arguments that have a fixed one, by tag. */
const SIZES = new Int8Array(256).fill(-1);
for (const [tags, size] of Object.entries({ 'TFNI[]': 0, ifcrm: 4, dht: 8 })) {
  for (const tag of tags) SIZES[code(tag)] = size;
}

export const BUNDLE_HEADER_BYTES = 16;
const BUNDLE_MARK = Buffer.from('#bundle\0');
const [MARK_HIGH, MARK_LOW] = [BUNDLE_MARK.readInt32BE(0), BUNDLE_MARK.readInt32BE(4)];

export function isBundle(bytes: Buffer, start: number, end: number): boolean {
  return (
    end - start >= BUNDLE_HEADER_BYTES &&
    bytes.readInt32BE(start) === MARK_HIGH &&
    bytes.readInt32BE(start + 4) === MARK_LOW
  );
}

/** A bundle's time in ticks since the second `epoch`, or -Infinity for "at once". Exact for 24 days. */
export function bundleTime(bytes: Buffer, start: number, epoch: number): number {
  const seconds = bytes.readInt32BE(start + 8);
  const fraction = bytes.readUInt32BE(start + 12);
  if (seconds === 0 && fraction <= 1) return -Infinity;
  // The difference wraps, as the seconds themselves do in 2036.
  return ((seconds - epoch) | 0) * TICKS_PER_SECOND + fraction;
}

/** Where the bundle element whose size stands at `at` ends. It starts at `at + 4`. */
export function elementEnd(bytes: Buffer, at: number, bundleEnd: number): number {
  const size = at + 4 <= bundleEnd ? bytes.readInt32BE(at) : -1;
  if (size < 0 || at + 4 + size > bundleEnd)
    throw new UserError('an element runs past the end of its bundle');
  return at + 4 + size;
}

export function checkDepth(depth: number): void {
  if (depth >= LIMITS.bundleDepth.most) throw new UserError(`it is too deep: ${beyond(LIMITS.bundleDepth)}`);
}

export const TOO_MANY_VALUES = `it is too long: ${beyond(LIMITS.packetValues)}`;

/** A cursor over one message after another. It makes no objects, so that long scores are read quickly. */
export class MessageReader {
  bytes: Buffer = BUNDLE_MARK;
  /** The command's number, or -1 if the message has an address. */
  command = -1;
  /** The latest string or blob; after `open`, the address. */
  from = 0;
  to = 0;
  /** The latest number. */
  value = 0;
  #at = 0;
  #end = 0;
  #tag = 0;
  #tagsEnd = 0;

  open(bytes: Buffer, start: number, end: number): void {
    this.bytes = bytes;
    this.#at = start;
    this.#end = end;
    this.#tag = this.#tagsEnd = 0;
    if (end - start < 4) throw new UserError('a message is shorter than 4 bytes');
    if (bytes[start] === 0) this.command = bytes.readInt32BE(this.#take(4));
    else {
      this.command = -1;
      this.#string();
    }
  }

  /** Call once after `open`, when the address has been used. */
  openArguments(): void {
    if (this.#at >= this.#end || this.bytes[this.#at] === 0) return;
    if (this.bytes[this.#at] !== COMMA) throw new UserError('the arguments have no type tags');
    this.#string();
    this.#tag = this.from + 1;
    this.#tagsEnd = this.to;
  }

  /** Moves to the next argument and returns its `Type`. */
  next(): number {
    if (this.#tag === this.#tagsEnd) return Type.end;
    const { bytes } = this;
    const tag = bytes[this.#tag++];
    if (SIZES[tag] === 0) return tag === Type.open || tag === Type.close ? tag : Type.nothing;
    // scsynth gives defaults for arguments whose data is left out.
    if (this.#at >= this.#end) return Type.end;
    switch (tag) {
      case Type.int:
        this.value = bytes.readInt32BE(this.#take(4));
        return Type.int;
      case Type.float:
        this.value = bytes.readFloatBE(this.#take(4));
        return Type.float;
      case DOUBLE:
        this.value = bytes.readDoubleBE(this.#take(8));
        return Type.float;
      case LONG:
        this.value = bytes.readInt32BE(this.#take(8) + 4);
        return Type.int;
      case Type.string:
      case SYMBOL:
        this.#string();
        return Type.string;
      case Type.blob: {
        const size = bytes.readUInt32BE(this.#take(4));
        this.from = this.#take(size);
        this.to = this.from + size;
        return Type.blob;
      }
    }
    if (SIZES[tag] < 0) throw new UserError(`unknown type tag ${JSON.stringify(String.fromCharCode(tag))}`);
    this.#take(SIZES[tag]);
    return Type.nothing;
  }

  text(): string {
    return this.bytes.toString('utf8', this.from, this.to);
  }

  /** The remaining arguments. A blob may share the packet's memory. */
  rest(): Argument[] {
    const list: Argument[] = [];
    for (let type = this.next(); type !== Type.end; type = this.next()) {
      if (list.length === LIMITS.packetValues.most) throw new UserError(TOO_MANY_VALUES);
      if (type === Type.int) list.push({ type: 'i', value: this.value });
      else if (type === Type.float) list.push({ type: 'f', value: this.value });
      else if (type === Type.string) list.push({ type: 's', value: this.text() });
      else if (type !== Type.blob) list.push({ type: String.fromCharCode(type) as '[' | ']' | 'N' });
      else list.push({ type: 'b', value: this.#blob() });
    }
    return list;
  }

  /** A small blob is copied, so as not to hold on to a large packet; but not each of a nest of completion messages. */
  #blob(): Buffer {
    const blob = this.bytes.subarray(this.from, this.to);
    return 2 * blob.length > blob.buffer.byteLength ? blob : Buffer.from(blob);
  }

  /** The padding of the last argument may be missing, as it is in some scores. */
  #take(size: number): number {
    const start = this.#at;
    if (start + size > this.#end) throw new UserError('an argument runs past the end of its message');
    this.#at = start + ((size + 3) & ~3);
    return start;
  }

  #string(): void {
    const { bytes } = this;
    let to = this.#at;
    while (to < this.#end && bytes[to] !== 0) to++;
    this.from = this.#take(to + 1 - this.#at);
    this.to = to;
  }
}
