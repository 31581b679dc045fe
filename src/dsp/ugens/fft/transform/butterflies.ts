/**
 * The steps of the real FFT, which reduces the polynomial of the samples by ever smaller factors of z^n - 1.
 * A block is a remainder modulo z^m - exp(-iθ), with θ between 0 and π: the others are their conjugates.
 * Block 0 holds two real ones in place of its two parts: those modulo z^m - 1 and z^m + 1.
 * Each step splits block b into blocks 4b to 4b + 3, a quarter as long. Its `join` undoes it, four times as loud.
 */
import type { Float } from '../../kit.js';
import { Complex } from '../../../vocabulary/spectral/complex.js';

/** Gives exp(-iθ/4) to the power of 1, 2 or 3. */
export type Twiddles = (power: number) => Complex;

/** The θ of so many blocks, in units of π. Block 0 has none. */
export function anglesOf(count: number): Float64Array {
  const angles = new Float64Array(count);
  angles.set([NaN, 0.5, 0.25, 0.75]);
  for (let block = 4; block < count; block += 4) {
    const quarter = angles[block / 4] / 4;
    angles.set([quarter, 0.5 + quarter, 1 - quarter, 0.5 - quarter], block);
  }
  return angles;
}

/** Writes the six parts of the twiddles for an angle, `spacing` apart. */
export function writeTwiddles(parts: Float32Array, at: number, spacing: number, angle: number): void {
  const cos = Math.cos((-Math.PI / 4) * angle);
  const sin = Math.sin((-Math.PI / 4) * angle);
  for (let part = 0, re = cos, im = sin; part < 6; part += 2) {
    parts[at + part * spacing] = re;
    parts[at + (part + 1) * spacing] = im;
    const next = re * cos - im * sin;
    im = re * sin + im * cos;
    re = next;
  }
}

const turned = (quarters: readonly Complex[], twiddle: Twiddles, turn: 'mul' | 'mulConjugate') =>
  quarters.map((quarter, k) => (k === 0 ? quarter : quarter[turn](twiddle(k))));

export function split(quarters: readonly Complex[], twiddle: Twiddles): Complex[] {
  const [a, b, c, d] = turned(quarters, twiddle, 'mul');
  const [evens, odds] = [a.add(c), b.add(d)];
  const even = new Complex(a.re.sub(c.re), c.im.sub(a.im));
  const odd = new Complex(b.im.sub(d.im), d.re.sub(b.re));
  return [
    evens.add(odds),
    new Complex(even.re.add(odd.re), odd.im.sub(even.im)),
    new Complex(evens.re.sub(odds.re), odds.im.sub(evens.im)),
    new Complex(even.re.sub(odd.re), odd.im.add(even.im)),
  ];
}

/** The sum and the difference of `a` and the conjugate of `b`. */
const mirrored = (a: Complex, b: Complex) => [
  new Complex(a.re.add(b.re), a.im.sub(b.im)),
  new Complex(a.re.sub(b.re), a.im.add(b.im)),
];

export function join(blocks: readonly Complex[], twiddle: Twiddles): Complex[] {
  const [[evens, odds], [even, odd]] = [0, 1].map((k) => mirrored(blocks[k], blocks[k + 2]));
  const quarters = [
    evens.add(even),
    new Complex(odds.re.sub(odd.im), odds.im.add(odd.re)),
    evens.sub(even),
    new Complex(odds.re.add(odd.im), odds.im.sub(odd.re)),
  ];
  return turned(quarters, twiddle, 'mulConjugate');
}

/** From the quarters of a remainder modulo z^m - 1, to blocks 0 and 1. */
export function splitCyclic([a, b, c, d]: readonly Float[]): Complex[] {
  const [evens, odds] = [a.add(c), b.add(d)];
  return [new Complex(evens.add(odds), evens.sub(odds)), new Complex(a.sub(c), d.sub(b))];
}

/** On the way back, block 0 is kept at half its level, which saves doubling the others. */
export function joinCyclic([real, first]: readonly Complex[]): Float[] {
  const [evens, odds] = [real.re.add(real.im), real.re.sub(real.im)];
  return [evens.add(first.re), odds.sub(first.im), evens.sub(first.re), odds.add(first.im)];
}

/** From the quarters of block 0, to blocks 0 to 3. */
export function splitReal(quarters: readonly Complex[]): Complex[] {
  const [a, b, c, d] = quarters.map((it) => it.im);
  const [re, im] = [b.sub(d).mul(Math.SQRT1_2), b.add(d).mul(-Math.SQRT1_2)];
  return [
    ...splitCyclic(quarters.map((it) => it.re)),
    new Complex(a.add(re), im.sub(c)),
    new Complex(a.sub(re), im.add(c)),
  ];
}

export function joinReal(blocks: readonly Complex[]): Complex[] {
  const [, , second, third] = blocks;
  const [re, im] = [second.re.sub(third.re), second.im.add(third.im)];
  const negacyclic = [
    second.re.add(third.re),
    re.sub(im).mul(Math.SQRT1_2),
    third.im.sub(second.im),
    re.add(im).mul(-Math.SQRT1_2),
  ];
  return joinCyclic(blocks).map((cyclic, k) => new Complex(cyclic, negacyclic[k]));
}
