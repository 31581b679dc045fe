/** Delay lines: rings of samples that read as silence until they have been written. */
import { target } from '../../../memory/target.js';
import {
  type Bool,
  type Float,
  type Floats,
  type Int,
  type Interpolation,
  type Place,
  type Unit,
  type Var,
  blockWithin,
  cubic,
  exp,
  f32,
  f64,
  fast,
  floats,
  i32,
  linear,
  powerOfTwoBelow,
  range,
  repeat,
  select,
  stepped,
  vectorsAt,
  when,
} from '../kit.js';

export interface Line {
  readonly samples: Floats;
  /** A power of two, or else a whole number of blocks that is longer than the delay. */
  readonly size: Int;
  /** Where this block's first sample goes, plus `size` once the line is full. Till then, what lies before 0 is silence. */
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

/** Interpolation reads this many samples beyond the whole part of the delay. */
export const REACH = 2;
/** The least delay, and the least room beyond it, with which four samples can be computed at once. */
export const VECTOR_DELAY = 4 + REACH;

/** No memory would hold a line of so many samples. */
const TOO_LONG = 2 ** 30;

/** A line of the unit's own, as long as scsynth's: that sets the longest delay. */
export function allocateLine(u: Unit, length: () => Float, spare = 0): Line & { readonly head: Var<Int> } {
  const size = u.state(i32, () => {
    const needed = i32(
      length()
        .ceil()
        .clip(1, TOO_LONG - u.blockSize),
    ).add(u.blockSize);
    return powerOfTwoBelow(needed.sub(1)).shl(1);
  });
  return { samples: floats(u.allocate(() => f64(size).add(spare).mul(4))), size, head: u.state(i32) };
}

/** A ring shorter than this would wrap in too many blocks. */
const SNUG_LEAST = 512;

/**
 * How much of a line to use for a delay that never changes. Each block is then written where one has just been read,
 * which halves the misses of the cache.
 */
export function snugSize(u: Unit, size: Int, delay: Float): Int {
  const needed = i32(delay).add(VECTOR_DELAY).max(SNUG_LEAST);
  return needed
    .add(u.blockSize - 1)
    .and(-u.blockSize)
    .min(size);
}

/** A line as it is in this block. An offset counts from the block's first sample. */
export class Ring {
  readonly #full: Bool;
  readonly #here: Int;

  constructor(private readonly line: Line) {
    this.#full = line.head.ge(line.size);
    this.#here = select(this.#full, line.head.sub(line.size), line.head);
  }

  /** Where an offset lies, if that is less than a lap back. */
  #placeOf(offset: Int): Int {
    const position = this.#here.add(offset);
    return position.add(position.shr(31).and(this.line.size));
  }

  cellAt(offset: Int): Var<Float> {
    // Only where the size is a power of two can an offset be further off.
    const mask = powerOfTwoBelow(this.line.size.shl(1).sub(1)).sub(1);
    return this.line.samples.at(this.#placeOf(offset).and(mask));
  }

  isUnwritten(offset: Int): Bool {
    return this.line.head.add(offset).lt(0).and(this.#full.not());
  }

  /** Reads between samples, `delay` before the offset, whatever the delay and however full the line. */
  readBack(interpolate: Interpolation, offset: Int, delay: Float): Float {
    const near = offset.sub(delay.roughInt());
    const sampleAt = (at: Int) => select(this.isUnwritten(at), 0, this.cellAt(at));
    return interpolate((further) => sampleAt(near.sub(further)), delay.sub(delay.trunc()));
  }

  /** Where the block goes. */
  get block(): Floats {
    return this.line.samples.from(this.#here);
  }

  /** Whether four samples can be computed at once at a delay with this whole part. */
  allowsVectors(whole: Int): Bool {
    const { size } = this.line;
    return whole
      .ge(VECTOR_DELAY)
      .and(whole.le(size.sub(VECTOR_DELAY)))
      .and(size.ge(target().config.blockSize));
  }

  /**
   * Whether a whole block, with these delays, reads from one piece of the line and clear of its own cells at the far
   * end. If so, `samples` lies where the block would if the line did not wrap.
   */
  unwrapped(delays: Int, shortest: number): { holds: Bool; samples: Floats } {
    const { blockSize } = target().config;
    const [here, { size }] = [this.#here, this.line];
    const lapped = floats(delays).at(0).gt(here).and(this.#full);
    const low = select(lapped, here.add(blockSize + VECTOR_DELAY), shortest);
    const high = select(lapped, size.sub(blockSize + VECTOR_DELAY), here.sub(REACH));
    return { holds: blockWithin(delays, low, high), samples: this.block.from(select(lapped, size, 0)) };
  }

  /** All that `count` samples from an offset on read, at a delay with this whole part. */
  stretchFor(offset: Int, count: number, whole: Int) {
    const oldest = offset.sub(REACH).sub(whole);
    const [first, span] = [this.#placeOf(oldest), count + REACH + 1];
    const position = this.line.head.add(oldest);
    return {
      first,
      /** It has been written, and lies in one piece. */
      unbroken: position.ge(0).and(first.le(this.line.size.sub(span))),
      silent: position.le(-span),
    };
  }
}

/** Goes through a block four samples at a time: `together` gives a condition and what to do then, or else they go `alone`. */
export function inFours(
  together: (index: Int, at: Place) => [Bool, () => void],
  alone: (index: Int) => void,
): void {
  const { blockSize } = target().config;
  if (blockSize < 4) return repeat(blockSize, alone);
  range(0, blockSize, 4, (i) => when(...together(i, vectorsAt(i)), () => range(i, i.add(4), 1, alone)));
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
