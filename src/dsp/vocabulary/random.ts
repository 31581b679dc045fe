/** scsynth's random numbers, draw for draw. */
import { DefFlag, Generator } from '../../memory/records.js';
import { type Float, type Int, type Var, f64, i32, select, variable, view } from '../../wasm/index.js';
import type { Unit } from '../builder/unit.js';
import { defOf, jobOf, synthOf } from '../runtime/context.js';

/** Per word of L'Ecuyer's taus88: the bits kept, and the three shifts of its recurrence. */
const TAUSWORTHE = [
  [-2, 12, 13, 19],
  [-8, 4, 2, 25],
  [-16, 17, 3, 11],
] as const;

const ONE_BITS = 0x3f800000;
const TWO_BITS = 0x40000000;

export class Random {
  constructor(readonly words: readonly Var<Int>[]) {}

  /** 32 random bits. */
  bits(): Int {
    const next = TAUSWORTHE.map(([kept, up, feedback, down], i) => {
      const word = this.words[i].get();
      const stepped = word.and(kept).shl(up).xor(word.shl(feedback).xor(word).shrUnsigned(down));
      this.words[i].set(stepped);
      return stepped;
    });
    return next[0].xor(next[1]).xor(next[2]);
  }

  /** From 0 up to 1, in single precision. */
  unipolar(): Float {
    return this.bits().shrUnsigned(9).or(ONE_BITS).asFloat().sub(1);
  }

  /** From 0 up to 1, in double precision, with all 32 bits. */
  fine(): Float {
    return f64(this.bits().xor(1 << 31))
      .mul(2 ** -32)
      .add(0.5);
  }

  /** From -1 up to 1, in single precision. */
  bipolar(): Float {
    return this.bits().shrUnsigned(9).or(TWO_BITS).asFloat().sub(3);
  }
}

/**
 * The generator that a voice draws from, working on its words in memory. Beside other synths, the order of
 * draws from a shared generator would depend on the threads, so there each synth draws from its own.
 */
export function randomOf(frame: Int): Random {
  const synth = synthOf(frame);
  const own = jobOf(frame).concurrent.ne(0).and(defOf(frame).flags.and(DefFlag.ordered).eq(0));
  const { s1, s2, s3 } = view(Generator, select(own, synth.address, synth.generator));
  return new Random([s1, s2, s3]);
}

/** The unit's generator, for a few draws. In a sample loop, `withRandom` is faster. */
export function random(u: Unit): Random {
  u.uses('random', 'write');
  return randomOf(u.frame);
}

/** Lends the unit's generator to `use`, with its words in registers. */
export function withRandom<T>(u: Unit, use: (random: Random) => T): T {
  const { words } = random(u);
  const copies = words.map((word) => variable(i32, word));
  const result = use(new Random(copies));
  words.forEach((word, i) => word.set(copies[i]));
  return result;
}
