/** scsynth's random generator: L'Ecuyer's taus88, whose output is the XOR of three shift registers. */
import { Generator } from '../../memory/records.js';
import { internData } from '../../memory/statics.js';
import { target } from '../../memory/target.js';
import {
  type Int,
  type Var,
  i32,
  ints,
  lane,
  procedure,
  range,
  transpose,
  variable,
  view,
} from '../../wasm/index.js';
import { series } from '../math/index.js';

/** Per word: the bits kept, and the three shifts of its recurrence. */
const REGISTERS = [
  [-2, 12, 13, 19],
  [-8, 4, 2, 25],
  [-16, 17, 3, 11],
] as const;

export type Words = readonly Var<Int>[];

export function wordsAt(generator: Int): Words {
  const { s1, s2, s3 } = view(Generator, generator);
  return [s1, s2, s3];
}

const xorOf = (values: readonly Int[]) => values.reduce((all, value) => all.xor(value));

function nextWord(word: Int, register: number): Int {
  const [kept, up, feedback, down] = REGISTERS[register];
  return word.and(kept).shl(up).xor(word.shl(feedback).xor(word).shrUnsigned(down));
}

/** Steps the generator, and gives 32 random bits. */
export function nextBits(words: Words): Int {
  const next = words.map((word, register) => nextWord(word.get(), register));
  words.forEach((word, register) => word.set(next[register]));
  return xorOf(next);
}

const DRAWS_PER_LANE = 16;
export const DRAWS_PER_BATCH = 4 * DRAWS_PER_LANE;
const NIBBLES = 8;

/** For each value of each nibble of a word: what it has become where each lane's share of a batch begins. */
function leapsOf(register: number) {
  const [world, entries] = [target(), 16 * NIBBLES];
  const fill = (address: number) => {
    for (let entry = 0; entry < entries; entry++) {
      let word = i32((entry & 15) << (4 * (entry >> 4)));
      for (let share = 0; share < 4; share++) {
        world.heap.i32[(address >>> 2) + 4 * entry + share] = word.constant ?? 0;
        for (let draw = 0; draw < DRAWS_PER_LANE; draw++) word = nextWord(word, register);
      }
    }
  };
  return ints(internData(world, `taus88 leaps ${register}`, 16 * entries, fill));
}

/**
 * (generator, destination, count): the next draws, a whole number of batches of them. The recurrence is linear
 * in a word's bits, so each lane can leap to its share of the batch by XORing the leaps of the word's nibbles.
 */
export const drawBatches = procedure('drawBatches', [i32, i32, i32], (generator, destination, count) => {
  const words = wordsAt(generator);
  range(0, count, DRAWS_PER_BATCH, (batch) => {
    const lanes = words.map((stored, register) => {
      const [word, leaps] = [stored.get(), leapsOf(register)];
      const nibbles = series(NIBBLES, (n) => n);
      return variable(
        i32,
        xorOf(
          nibbles.map((n) =>
            leaps.vectorAt(
              word
                .shrUnsigned(4 * n)
                .and(15)
                .shl(2),
              64 * n,
            ),
          ),
        ),
      );
    });
    range(batch, batch.add(DRAWS_PER_LANE), 4, (draw) =>
      transpose([0, 1, 2, 3].map(() => nextBits(lanes).asFloat())).forEach((four, share) =>
        ints(destination)
          .vectorAt(draw, share * DRAWS_PER_LANE)
          .set(four.bits()),
      ),
    );
    words.forEach((word, register) => word.set(lane(lanes[register].get(), 3)));
  });
});
