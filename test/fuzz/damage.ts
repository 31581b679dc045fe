// What the fuzzers share: extreme numbers, and damage to bytes.
import type { Random } from '../support/random.js';

/** One round of a fuzzer. It throws at a fault, and otherwise returns words for what happened, to be counted. */
export type Round = (random: Random) => Promise<string[]>;

const EDGES = [0, 1, 2, 3, 4, 63, 64, 255, 256, 1023, 1024, 2 ** 15, 2 ** 16, 2 ** 24, 2 ** 30, 2 ** 31 - 1];
export const WILD_INTS = [...EDGES, ...EDGES.slice(1).map((edge) => -edge), -(2 ** 31)];
export const WILD_FLOATS = [NaN, Infinity, -Infinity, 3e38, -3e38, 2 ** 31, 2 ** 32, -3e9, 1e-40, -0, -0.5];

export const some = <T>(random: Random, most: number, make: () => T): T[] =>
  Array.from({ length: random.int(most + 1) }, make);

/** A copy with a few edits: most are near the start, where headers are, and many replace a whole field. */
export function damage(whole: Uint8Array, random: Random): Buffer {
  let bytes: Buffer = Buffer.from(whole);
  const place = () => random.int(random.chance(0.5) ? Math.min(bytes.length, 100) : bytes.length);
  for (let edits = 1 + random.int(4); edits > 0 && bytes.length > 0; edits--) {
    const at = place();
    const field = (alignment: number) => {
      const word = Buffer.alloc(4);
      if (random.chance(0.2)) word.writeFloatBE(random.pick(WILD_FLOATS));
      else word.writeInt32BE(random.pick(WILD_INTS));
      (random.chance(0.3) ? word.reverse() : word).copy(bytes, at - (at % alignment));
      return bytes;
    };
    bytes = random.pick([
      () => bytes.fill(random.int(256), at, at + 1),
      () => bytes.fill(bytes[at] + random.pick([-1, 1]), at, at + 1),
      () => bytes.fill(random.pick([0, 0x7f, 0xff]), at, Math.min(at + 1 + random.int(8), bytes.length)),
      () => field(1),
      () => field(4),
      () => bytes.subarray(0, random.int(bytes.length)),
      () => Buffer.concat([bytes.subarray(0, at), bytes.subarray(place())]),
    ])();
  }
  return bytes;
}
