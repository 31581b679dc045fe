import { LIMITS, beyond } from '../../limits.js';
import { UserError } from '../user-error.js';

/** Checks the length that stands before a packet in a TCP stream or a score. */
export function packetSize(bytes: Buffer, at: number): number {
  const size = bytes.readUInt32BE(at);
  if (size <= LIMITS.packetBytes.most) return size;
  throw new UserError(`a packet claims ${size} bytes; ${beyond(LIMITS.packetBytes)}`);
}

/** A packet behind its length. */
export function framed(packet: Uint8Array): Buffer {
  const frame = Buffer.allocUnsafe(4 + packet.length);
  frame.set(packet, frame.writeUInt32BE(packet.length));
  return frame;
}

/** Cuts a stream into its length-prefixed packets, however it was split or joined on the way. */
export class Frames {
  #chunks: Buffer[] = [];
  #held = 0;
  #needed = 4;

  *push(chunk: Buffer): Generator<Buffer> {
    this.#chunks.push(chunk);
    this.#held += chunk.length;
    if (this.#held < this.#needed) return;
    let bytes = this.#chunks.length === 1 ? chunk : Buffer.concat(this.#chunks);
    for (;;) {
      this.#needed = bytes.length < 4 ? 4 : 4 + packetSize(bytes, 0);
      if (bytes.length < this.#needed) break;
      yield bytes.subarray(4, this.#needed);
      bytes = bytes.subarray(this.#needed);
    }
    this.#chunks = bytes.length > 0 ? [bytes] : [];
    this.#held = bytes.length;
  }
}
