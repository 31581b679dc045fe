/** Delay lines: rings of samples that read as silence until they have been written. */
import { target } from '../../../memory/target.js';
import {
  type Bool,
  type Float,
  type Floats,
  type Int,
  type Interpolation,
  type Unit,
  type Var,
  cubic,
  exp,
  f32,
  f64,
  fast,
  floats,
  i32,
  linear,
  select,
  stepped,
} from '../kit.js';

export interface Line {
  readonly samples: Floats;
  /** A power of two. */
  readonly size: Int;
  /** Counts the samples written. What lies before 0 is silence. */
  readonly head: Int;
}

/** How the N, L and C variants differ. */
export interface Reading {
  readonly suffix: string;
  readonly interpolate: Interpolation;
  /** The shortest delay in a feedback loop, in samples. */
  readonly shortest: number;
}

export const CUBIC: Reading = { suffix: 'C', interpolate: cubic, shortest: 2 };
export const READINGS: readonly Reading[] = [
  { suffix: 'N', interpolate: stepped, shortest: 1 },
  { suffix: 'L', interpolate: linear, shortest: 1 },
  CUBIC,
];

/** A multiple of any line's size, and more than any delay. */
const LAP = 2 ** 29;

export const powerOfTwoBelow = (count: Int): Int => i32(1).shl(count.max(1).leadingZeros().subFrom(31));

/** A line of the unit's own, as long as scsynth's: that sets the longest delay. */
export function allocateLine(u: Unit, length: () => Float): Line & { readonly head: Var<Int> } {
  const size = u.state(i32, () => {
    const needed = i32(
      length()
        .ceil()
        .clip(1, 2 * LAP - u.blockSize),
    ).add(u.blockSize);
    return powerOfTwoBelow(needed.sub(1)).shl(1);
  });
  return { samples: floats(u.allocate(() => f64(size).mul(4))), size, head: u.state(i32) };
}

/** Moves a head on by a block, short of overflowing. */
export function moveOn(head: Var<Int>, count: number): void {
  head.set(select(head.lt(2 * LAP), head, head.sub(LAP)).add(count));
}

export const cellOf = ({ samples, size }: Line, position: Int): Var<Float> =>
  samples.at(position.and(size.sub(1)));

export const isUnwritten = ({ head, size }: Line, position: Int): Bool => position.lt(0).and(head.lt(size));

export const sampleOf = (line: Line, position: Int): Float =>
  select(isUnwritten(line, position), 0, cellOf(line, position));

/** Reads between samples. `sampleAt` gives the sample that lies `whole + further` places back. */
export function readBack(
  interpolate: Interpolation,
  delay: Float,
  sampleAt: (whole: Int, further: number) => Float,
): Float {
  const whole = i32(delay);
  return interpolate((further) => sampleAt(whole, further), delay.sub(delay.trunc()));
}

/** Interpolation reads this many samples beyond the whole part of the delay. */
export const REACH = 2;
/** The least delay, and the least room beyond it, with which four samples can be computed at once. */
export const VECTOR_DELAY = 4 + REACH;

/** Where a block at a still delay reads and writes, and whether it can do so by plain vectors. */
export function stretchOf({ samples, size, head }: Line, delay: Float) {
  const { blockSize } = target().config;
  const [whole, mask] = [i32(delay), size.sub(1)];
  const oldest = head.sub(whole).sub(REACH);
  const span = blockSize + REACH + 1;
  const fits = (position: Int, count: number) => position.and(mask).add(count).le(size);
  const writable = whole
    .ge(VECTOR_DELAY)
    .and(whole.le(size.sub(VECTOR_DELAY)))
    .and(fits(head, blockSize));
  return {
    from: samples.from(oldest.and(mask)),
    to: samples.from(head.and(mask)),
    fraction: delay.sub(whole),
    /** All that it reads has been written, and lies in one piece. */
    written: writable.and(oldest.ge(0)).and(fits(oldest, span)),
    /** All that it reads is silence. */
    unwritten: writable.and(oldest.le(-span)),
  };
}

const LOG_60_DB = Math.log(0.001);

const signedBy = (delayTime: Float, decayTime: Float, gain: Float) =>
  select(delayTime.eq(0).or(decayTime.eq(0)), 0, select(decayTime.lt(0), gain.neg(), gain));

/** The gain with which echoes fall by 60 dB in the decay time. It takes that time's sign. */
export const feedbackFor = (delayTime: Float, decayTime: Float): Float =>
  signedBy(delayTime, decayTime, f32(exp(f64(delayTime).mul(LOG_60_DB).div(decayTime.abs()))));

/** The same in single precision, for a delay that changes with every sample. */
export const quickFeedbackFor = (delayTime: Float, decayTime: Float): Float =>
  signedBy(delayTime, decayTime, fast.exp(delayTime.mul(decayTime.abs().divInto(LOG_60_DB))));
