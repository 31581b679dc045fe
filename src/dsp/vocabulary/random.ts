/** scsynth's random numbers, draw for draw. */
import { DefFlag } from '../../memory/records.js';
import {
  type Float,
  type Int,
  type IntLike,
  f64,
  i32,
  ints,
  kernel,
  select,
  variable,
} from '../../wasm/index.js';
import type { Signals } from '../builder/sample-writer.js';
import type { Outputs } from '../builder/ugen.js';
import type { Unit } from '../builder/unit.js';
import { defOf, jobOf, synthOf } from '../runtime/context.js';
import { DRAWS_PER_BATCH, drawBatches, nextBits, wordsAt } from './taus88.js';

const ONE_BITS = 0x3f800000;
const TWO_BITS = 0x40000000;
const SIGN_BIT = 1 << 31;

/** Each call of a method is one draw. */
export class Random {
  /** `bits` gives 32 random bits. */
  constructor(readonly bits: () => Int) {}

  /** From 0 up to 1, in single precision. */
  unipolar(): Float {
    return this.bits().shrUnsigned(9).or(ONE_BITS).asFloat().sub(1);
  }

  /** From 0 up to 1, in double precision, with all 32 bits. */
  unipolarDouble(): Float {
    return f64(this.bits().xor(SIGN_BIT))
      .mul(2 ** -32)
      .add(0.5);
  }

  /** From -1 up to 1, in single precision. */
  bipolar(): Float {
    return this.bits().shrUnsigned(9).or(TWO_BITS).asFloat().sub(3);
  }

  /** -1 or 1. */
  sign(): Float {
    return this.bits().and(SIGN_BIT).or(ONE_BITS).asFloat();
  }

  /** An integer from 0 up to, but not including, `count`. A negative count gives one from `count` to 0. */
  below(count: IntLike): Int {
    return i32(this.unipolarDouble().mul(count).floor());
  }
}

/**
 * The address of the generator that a voice draws from. Beside other synths, the order of draws from
 * a shared generator would depend on the threads, so there each synth draws from its own.
 */
export function generatorOf(frame: Int): Int {
  const synth = synthOf(frame);
  const own = jobOf(frame).concurrent.ne(0).and(defOf(frame).flags.and(DefFlag.ordered).eq(0));
  return select(own, synth.address, synth.generator);
}

/** A voice's generator, for a kernel. It works on the words in memory. */
export function randomOf(frame: Int): Random {
  const words = wordsAt(generatorOf(frame));
  return new Random(() => nextBits(words));
}

const drawBits = kernel('drawBits', [i32], i32, (frame) => randomOf(frame).bits());

/** The unit's generator, for a few draws: it costs nothing until it draws, and then a call. */
export function random(u: Unit): Random {
  u.uses('random', 'write');
  return new Random(() => drawBits(u.frame));
}

/** Lends the unit's generator to `use` for a sample loop, with its words in registers. */
export function withRandom<T>(u: Unit, use: (random: Random) => T): T {
  if (u.length === 1) return use(random(u));
  u.uses('random', 'write');
  const words = wordsAt(generatorOf(u.frame));
  const copies = words.map((word) => variable(i32, word));
  const result = use(new Random(() => nextBits(copies)));
  words.forEach((word, i) => word.set(copies[i]));
  return result;
}

/** As `u.samples`, for a step that always draws `draws` times. A block's numbers are made beforehand, in vectors. */
export function randomSamples<const T extends Outputs>(
  u: Unit,
  step: (random: Random) => T,
  draws = 1,
): Signals<T> {
  const count = draws * u.length;
  if (count % DRAWS_PER_BATCH !== 0) return withRandom(u, (from) => u.samples(() => step(from)));
  u.uses('random', 'write');
  u.costs(count / 2);
  const drawn = ints(u.scratch(4 * count));
  drawBatches(generatorOf(u.frame), drawn.address, count);
  return u.samples(() => {
    let draw = 0;
    return step(new Random(() => drawn.at(u.index.mul(draws), draw++).get()));
  });
}
