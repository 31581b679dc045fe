/** A run of samples from a buffer that loops, at a steady rate, four at a time. */
import { target } from '../../../memory/target.js';
import {
  ROUNDING_BIAS,
  type Float,
  type Floats,
  type Int,
  type IntLike,
  type Interpolation,
  advance,
  cubic,
  f32,
  f64,
  floats,
  i32,
  linear,
  procedure,
  range,
  repeatInVectors,
  select,
  stepped,
  transpose,
  variable,
  vector,
  when,
} from '../kit.js';

/** Values of an `interp` input. */
export const Points = { linear: 2, cubic: 4 } as const;

/** The samples in one turn of an unrolled loop. */
export const TURN = 16;

/** Over a stretch of so many samples, a position in fixed point stays within 2^-17 of a frame. */
const STRETCH = 64;
const FRACTION_BITS = 22;
const ONE_FRAME = 2 ** FRACTION_BITS;
const MOST_TRAVEL = 2 ** (31 - FRACTION_BITS) - 2;

export const lanes = (): Int => vector(i32(0), i32(1), i32(2), i32(3));

export const wrapped = (position: Float, frames: Int): Float =>
  position.sub(position.div(frames).floor().mul(frames));

/** (into, count, samples, frames, stride, from, rate) */
const PARAMETERS = [i32, i32, i32, i32, i32, f64, f64] as const;

/** For any position and rate. */
const anywhere = (name: string, interpolate: Interpolation) =>
  procedure(`read ${name} anywhere`, PARAMETERS, (into, count, samples, frames, stride, from, rate) => {
    const last = frames.sub(1);
    repeatInVectors(count, (i) => {
      const position = wrapped(from.add(rate.mul(i)), frames);
      const frame = i32(position).clip(0, last);
      const neighbour = (offset: number) => {
        const near = frame.add(offset);
        return select(near.below(frames), near, near.add(offset < 0 ? frames : frames.neg()).clip(0, last));
      };
      const at = (offset: number) => floats(samples).at((offset ? neighbour(offset) : frame).mul(stride));
      floats(into)
        .at(i)
        .set(interpolate(at, f32(position.sub(frame))));
    });
  });

/** Cheaper than `i32`, for a double that is known to fit. */
const nearestInt = (x: Float): Int => x.add(ROUNDING_BIAS).lowWord();

/**
 * Takes a quicker way through each stretch of a one-channel buffer that is clear of both ends.
 * The interpolation looks so many frames `before` a position.
 */
function smoothly(name: string, interpolate: Interpolation, before: number) {
  const readAnywhere = anywhere(name, interpolate);
  const readInside = (into: Floats, count: Int, samples: Floats, from: Float, rate: Float) => {
    const frame = nearestInt(from);
    const origin = samples.from(frame.sub(before));
    const [first, step] = [from.sub(frame), rate].map((it) => nearestInt(it.mul(ONE_FRAME)));
    const positions = variable(i32, lanes().mul(step).add(first));
    // One load fetches all the neighbours of a position. Its address comes sooner from a copy outside the vector.
    const position = variable(i32, first);
    const fetch = () => origin.vectorAt(advance(position, step).shr(FRACTION_BITS)).get();
    range(into.address, into.from(count).address, 4 * TURN, (address) => {
      for (let i = 0; i < TURN; i += 4) {
        const fraction = f32(positions.and(ONE_FRAME - 1)).mul(1 / ONE_FRAME);
        const rows = transpose([fetch(), fetch(), fetch(), fetch()]);
        floats(address)
          .vectorAt(i)
          .set(interpolate((offset) => rows[offset + before], fraction));
        positions.set(positions.add(step.shl(2)));
      }
    });
  };
  return procedure(`read ${name}`, PARAMETERS, (into, count, samples, frames, stride, start, rate) => {
    const readStretch = (stretch: Floats, length: Int, unwrapped: Float) => {
      const from = variable(f64, unwrapped);
      when(from.lt(0).or(from.ge(frames)), () => from.set(wrapped(from, frames)));
      const reach = rate.abs().mul(STRETCH).add(4);
      const inside = from.ge(reach).and(from.add(reach).le(frames));
      when(
        inside.and(reach.lt(MOST_TRAVEL)).and(stride.eq(1)).and(count.gt(4)),
        () => readInside(stretch, length, floats(samples), from.get(), rate),
        () => readAnywhere(stretch.address, length, samples, frames, stride, from, rate),
      );
    };
    if (target().config.blockSize <= STRETCH) return readStretch(floats(into), count, start);
    range(0, count, STRETCH, (done) =>
      readStretch(floats(into).from(done), count.sub(done).min(STRETCH), start.add(rate.mul(done))),
    );
  });
}

/** Without interpolation, the least error in a position could pick another sample. */
const readStepped = anywhere('stepped', stepped);
const readLinear = smoothly('linear', linear, 0);
const readCubic = smoothly('cubic', cubic, 1);

const readZeros = procedure('read zeros', [i32, i32], (into, count) =>
  repeatInVectors(count, (i) => floats(into).at(i).set(0)),
);

export interface Source {
  /** The address of the first frame's sample. With none, or with no frames, it reads as zeros. */
  readonly samples: Int;
  readonly frames: Int;
  /** The samples per frame. */
  readonly stride: IntLike;
  readonly points: Int;
}

/** It may fill up the last `TURN` beyond `count`. */
export function readFrames(into: Floats, count: IntLike, source: Source, from: Float, rate: Float): void {
  const { samples, frames, stride, points } = source;
  const by = (read: typeof readLinear) => () =>
    read(into.address, count, samples, frames, stride, from, rate);
  when(
    samples.ne(0).and(frames.gt(0)),
    () =>
      when(points.ge(Points.cubic), by(readCubic), () =>
        when(points.ge(Points.linear), by(readLinear), by(readStepped)),
      ),
    () => readZeros(into.address, count),
  );
}
