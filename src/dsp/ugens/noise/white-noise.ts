/** Noise of several colours. */
import { type Int, f32, i32, ints, random, randomSamples, repeat, ugen } from '../kit.js';

const NOISE = { rates: 'ar kr', inputs: [] };

export const WhiteNoise = ugen('WhiteNoise', NOISE, (u) => randomSamples(u, (from) => from.bipolar()));

export const ClipNoise = ugen('ClipNoise', NOISE, (u) => randomSamples(u, (from) => from.sign()));

/** A word in which one random bit flips at each sample. */
export const GrayNoise = ugen('GrayNoise', NOISE, (u) => {
  const word = u.state(i32);
  // Lanes cannot shift by different amounts, but they can convert a power of two. Negative, even 2^31 fits.
  const bitNumber = (n: Int) => i32(n.and(31).shl(23).add(f32(-1).bits()).asFloat()).neg();
  const flip = randomSamples(u, (from) => bitNumber(from.bits()).asFloat());
  return u.samples(() => {
    word.set(word.xor(flip.bits()));
    return f32(word).mul(2 ** -31);
  });
});

/** A random walk, reflected at -1 and 1. */
export const BrownNoise = ugen('BrownNoise', NOISE, (u) => {
  const level = u.state(f32, () => random(u).bipolar());
  u.startWith(() => level);
  const stride = randomSamples(u, (from) => from.bipolar().mul(1 / 8));
  return u.samples(() => {
    const next = level.add(stride);
    level.set(next.min(next.subFrom(2)).max(next.subFrom(-2)));
    return level;
  });
});

const DICE = 16;

/** The Voss-McCartney method: white noise plus a sum of dice, each thrown half as often as the one before. */
export const PinkNoise = ugen('PinkNoise', NOISE, (u) => {
  // Sixteen faces fill a float's 23 bits of fraction.
  const face = (bits: Int) => bits.shrUnsigned(13);
  const [dice, total] = [ints(u.memory(4 * DICE)), u.state(i32)];
  u.onStart(() =>
    repeat(DICE, (die) => {
      dice.at(die).set(face(random(u).bits()));
      total.set(total.add(dice.at(die)));
    }),
  );
  return randomSamples(
    u,
    (from) => {
      const bits = from.bits();
      const die = dice.at(bits.trailingZeros().and(DICE - 1));
      total.set(total.add(face(bits).sub(die)));
      die.set(face(bits));
      return total.add(face(from.bits())).or(f32(2).bits()).asFloat().sub(3);
    },
    2,
  );
});
