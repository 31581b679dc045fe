/** Quick ways to play a block of frames that keeps clear of the buffer's ends. */
import { target } from '../../../memory/target.js';
import {
  type Bool,
  type Float,
  type Int,
  advance,
  broadcast,
  f32,
  f64,
  floats,
  i32,
  kernel,
  lanesOf,
  range,
  transpose,
  variable,
  vector,
} from '../../../wasm/index.js';
import type { Signal } from '../../builder/signal.js';
import type { Unit } from '../../builder/unit.js';
import { nearestInt } from '../../math/index.js';
import { blockWithin } from '../block-within.js';
import { cubic, stepped } from '../interpolation.js';
import { eachPlace, sumOf } from '../stretches.js';
import type { Frames } from './frames.js';

/** Within a block, places count from its first frame, in fixed point with so many bits of fraction. */
const FRACTION_BITS = 22;
const ONE_FRAME = 2 ** FRACTION_BITS;
const MOST_TRAVEL = 2 ** 31 / ONE_FRAME - 4;

const fixedPoint = (frames: Float): Int => nearestInt(f64(frames).mul(ONE_FRAME));
const fractionOf = (place: Int): Float => f32(place.and(ONE_FRAME - 1)).mul(1 / ONE_FRAME);

export interface Passage {
  /** Whether it may be played. */
  readonly clear: Bool;
  /** The position after it. */
  readonly end: Float;
  /** Each output, by cubic interpolation. */
  play(): Float[];
}

/** Addresses are found one by one, since the integer units are idle and vectors are slow to take apart. */
function readEvenly(u: Unit, frames: Frames, origin: Int, first: Int, step: Int): Float[] {
  const channels = u.outputCount;
  const outputs = Array.from({ length: channels }, () => u.newSignal());
  const before = frames.from(origin.sub(1));
  const [a, b, c, d] = [0, 1, 2, 3].map((k) => step.mul(k));
  const [place, places] = [first, vector(a, b, c, d).add(first)].map((it) => variable(i32, it));
  range(0, u.length, 4, (i) => {
    const rows = [a, b, c, d].map((ahead) => before.from(place.add(ahead).shr(FRACTION_BITS).mul(channels)));
    const near = outputs.flatMap((_, k) => transpose(rows.map((row) => row.vectorAt(4 * k).get())));
    const fraction = fractionOf(places);
    outputs.forEach(({ samples }, channel) =>
      samples.vectorAt(i).set(cubic((offset) => near[(offset + 1) * channels + channel], fraction)),
    );
    for (const it of [place, places]) it.set(it.add(step.mul(4)));
  });
  return outputs;
}

/** A block at one rate. */
export function evenPassage(u: Unit, frames: Frames, from: Float, rate: Float): Passage {
  const end = from.add(f64(rate).mul(u.length));
  const [low, high] = frames.interior;
  const within = (position: Float) => position.ge(low).and(position.le(high));
  return {
    clear: within(from)
      .and(within(end))
      .and(rate.abs().le(MOST_TRAVEL / u.length))
      .and(u.length >= 4),
    end,
    play() {
      const origin = nearestInt(from);
      const [first, step] = [from.sub(origin), rate].map(fixedPoint);
      return u.either(
        first.ne(0).or(step.ne(ONE_FRAME)),
        () => readEvenly(u, frames, origin, first, step),
        () => u.samples(() => frames.readInside(stepped, origin, u.index, f32(0))),
      );
    },
  };
}

const blockSum = kernel('blockSum', [i32], f64, (address) => {
  const sums = variable(f64, broadcast(f64(0)));
  eachPlace(target().config.blockSize, (at) => sums.set(sums.add(at(floats(address)))));
  return sumOf(lanesOf(sums));
});

/** A block with a rate for each sample. */
export function unevenPassage(u: Unit, frames: Frames, from: Float, rate: Signal): Passage {
  const [low, high] = frames.interior;
  // A frame is left for rounding.
  const fastest = f32(from.sub(low).min(high.sub(from)).sub(1).min(MOST_TRAVEL)).mul(1 / u.length);
  const { address } = u.samplesOf(rate);
  return {
    clear: blockWithin(address, fastest.neg(), fastest).and(from.ge(low)),
    end: from.add(blockSum(address)),
    play() {
      const origin = nearestInt(from);
      const next = variable(i32, fixedPoint(from.sub(origin)));
      return u.samples(() => {
        const place = advance(next, rate.mul(ONE_FRAME).nearest().roughInt());
        return frames.readInside(cubic, origin, place.shr(FRACTION_BITS), fractionOf(place));
      });
    },
  };
}
