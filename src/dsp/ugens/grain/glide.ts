/** A stretch of a buffer that is clear of both ends, read at a position in fixed point. */
import {
  type Bool,
  type Float,
  type Floats,
  type Int,
  type Interpolation,
  broadcast,
  cubic,
  f32,
  f64,
  floats,
  i32,
  linear,
  nearestInt,
  pairsAt,
  shuffle,
  transpose,
  variable,
} from '../kit.js';
import { STRETCH, type Stream, inAllLanes, lanes, streamOf } from './stretch.js';

/** With these, a position stays within 2^-17 of a frame over a stretch. */
const FRACTION_BITS = 22;
const ONE_FRAME = 2 ** FRACTION_BITS;
const MANTISSA_BITS = 23;

/** A stretch at this rate just fits in the bits that are left. */
export const FASTEST_GLIDE = (2 ** (31 - FRACTION_BITS) - 2) / STRETCH;

/** Added to a double from 0 up to itself, this leaves it in fixed point in the low bits. */
const FIXING_BIAS = 2 ** (52 - FRACTION_BITS);

export interface Position {
  readonly frame: Int;
  readonly fraction: Int;
}

/** Outside the range of any buffer, the frame means nothing. */
export function fixed(position: Float): Position {
  const biased = position.add(FIXING_BIAS);
  const [high, low] = [biased.highWord().sub(f64(FIXING_BIAS).highWord()), biased.lowWord()];
  return {
    frame: high.shl(32 - FRACTION_BITS).or(low.shrUnsigned(FRACTION_BITS)),
    fraction: low.and(ONE_FRAME - 1),
  };
}

export const unfixed = ({ frame, fraction }: Position): Float => f64(fraction).div(ONE_FRAME).add(frame);

/** A rate up to `FASTEST_GLIDE`, in fixed point. */
export const stepOf = (rate: Float): Int => nearestInt(f64(rate).mul(ONE_FRAME));

/** How many frames before and after its first a run of so many samples may touch. */
export function reachOf(rate: Float, samples: number): [Int, Int] {
  const travel = i32(rate.mul(samples));
  return [travel.neg().max(0).add(2), travel.max(0).add(4)];
}

export const isClear = (frame: Int, [before, after]: readonly Int[], frames: Int): Bool =>
  frame.sub(before).below(frames.sub(before.add(after)).max(0));

/** The samples per frame. */
export type Stride = 1 | 2;

/** The frames from each of four places on, as far as an interpolation needs them. */
function framesAround(rows: Floats[], interpolate: Interpolation, stride: Stride): Float[] {
  const columns = (ahead: number) => transpose(rows.map((row) => row.vectorAt(ahead).get()));
  if (stride === 2)
    return (interpolate === cubic ? [0, 4] : [0]).flatMap(columns).filter((_, i) => i % 2 === 0);
  if (interpolate === cubic) return columns(0);
  const [low, high] = [pairsAt(rows[0], rows[1]), pairsAt(rows[2], rows[3])];
  return [shuffle(low, high, [0, 2, 4, 6]), shuffle(low, high, [1, 3, 5, 7])];
}

/**
 * The addresses come from scalars, since the vector units have enough to do. The fractions are the mantissas of
 * floats from 1 to 2. They wrap by borrowing from the exponent, which is then set again.
 */
export function glide(
  samples: Floats,
  from: Position,
  rate: Int,
  interpolate: Interpolation,
  stride: Stride = 1,
): Stream {
  const [before, step] = [interpolate === cubic ? 1 : 0, rate.get()];
  const origin = samples.from(from.frame.sub(before).mul(stride));
  const position = variable(i32, from.fraction);
  const mantissa = (fixedPoint: Int) => fixedPoint.shl(32 - FRACTION_BITS).shrUnsigned(32 - MANTISSA_BITS);
  const [steps, one] = [broadcast(step), inAllLanes(1)];
  const fractions = variable(i32, mantissa(lanes(0).roughInt().mul(steps).add(from.fraction)).or(one.bits()));
  const back = broadcast(mantissa(step.mul(-4)));
  return () => {
    const rows = [0, 1, 2, 3].map((i) =>
      floats(
        origin.address.add(
          position
            .add(step.mul(i))
            .shr(FRACTION_BITS)
            .mul(4 * stride),
        ),
      ),
    );
    const [near, fraction] = [framesAround(rows, interpolate, stride), fractions.asFloat().sub(one)];
    position.set(position.add(step.shl(2)));
    fractions.set(fractions.sub(back).or(one.bits()));
    return interpolate((offset) => near[offset + before], fraction);
  };
}

/** At a rate of 1, the frames lie side by side, and all at one fraction. */
export function march(samples: Floats, { frame, fraction }: Position): Stream {
  const share = broadcast(f32(fraction).mul(1 / ONE_FRAME));
  const near = [0, 1].map((offset) => streamOf(samples.from(frame.add(offset))));
  return () => linear((offset) => near[offset](), share);
}
