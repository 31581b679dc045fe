// Damage under a checksum that is made good again, so that it reaches the codec.
import type { Random } from '../support/random.js';
import { damage } from './damage.js';

/** Most significant bit first, from zero, as in both FLAC and Ogg. */
function crc(bytes: Uint8Array, bits: number, polynomial: number): number {
  let sum = 0;
  for (const byte of bytes) {
    sum ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) sum = (sum << 1) ^ (sum < 0 ? polynomial << (32 - bits) : 0);
  }
  return sum >>> (32 - bits);
}

/** The stretches of a file that begin with a mark. */
function parts(file: Buffer, mark: Buffer): Buffer[] {
  const starts: number[] = [];
  for (let at = file.indexOf(mark); at >= 0; at = file.indexOf(mark, at + 1)) starts.push(at);
  return starts.map((start, i) => file.subarray(start, starts[i + 1]));
}

const OGG_CHECKSUM = 22;
const FLAC_HEADER_BYTES = 6;

/** Changes one page of an Ogg file or one frame of a FLAC file, in place. */
export function damageSealed(file: Buffer, random: Random): Buffer {
  const kind = file.toString('latin1', 0, 4);
  if (kind === 'OggS') {
    const page = random.pick(parts(file, Buffer.from('OggS')).slice(0, random.pick([2, 100])));
    const from = random.chance(0.5) ? 4 : random.int(page.length);
    damage(page.subarray(from), random).copy(page, from);
    page.writeUInt32LE(0, OGG_CHECKSUM);
    page.writeUInt32LE(crc(page, 32, 0x04c11db7), OGG_CHECKSUM);
  } else if (kind === 'fLaC') {
    const frame = random.pick(
      parts(file, Buffer.of(0xff, 0xf8)).filter((part) => crc(part, 16, 0x8005) === 0),
    );
    if (!frame) return file;
    damage(frame.subarray(FLAC_HEADER_BYTES), random).copy(frame, FLAC_HEADER_BYTES);
    frame.writeUInt16BE(crc(frame.subarray(0, -2), 16, 0x8005), frame.length - 2);
  }
  return file;
}
