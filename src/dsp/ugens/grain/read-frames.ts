/** A run of samples from a buffer that loops, at a steady rate, four at a time. */
import { target } from '../../../memory/target.js';
import {
  ROUNDING_BIAS,
  type Bool,
  type Float,
  type Floats,
  type Int,
  type IntLike,
  type Interpolation,
  broadcast,
  cubic,
  f32,
  f64,
  floats,
  i32,
  lane,
  linear,
  pairsAt,
  procedure,
  repeatInVectors,
  select,
  shuffle,
  stepped,
  transpose,
  variable,
  when,
} from '../kit.js';
import { STRETCH, type Stream, TURN, inStretches, inTurns, lanes } from './stretch.js';

/** Values of an `interp` input. */
export const Points = { linear: 2, cubic: 4 } as const;

/** Up to this rate, a position counted from the middle of its stretch is good to 2^-16 of a frame at each step. */
export const FASTEST_GLIDE = 8;

/** Added to a whole number in single precision, this leaves four times that number in the low bits. */
const BYTES_BIAS = 1.5 * 2 ** 21;

export const wrapped = (position: Float, frames: Int): Float =>
  position.sub(position.div(frames).floor().mul(frames));

/** Cheaper than `i32`, for a double that is known to fit. */
const nearestInt = (x: Float): Int => x.add(ROUNDING_BIAS).lowWord();

/** Half the samples that reading a block may work out. */
export const halfRun = (): number => Math.max(STRETCH, (target().config.blockSize + TURN - 1) & -TURN) / 2;

/** How many frames to either side of its middle a run of reads may touch. */
export const reachOf = (rate: Float): Float => rate.abs().mul(halfRun()).add(3);

export function isInside(middle: Float, reach: Float, frames: Int): Bool {
  const half = f64(frames).mul(0.5);
  return middle.sub(half).abs().add(reach).lt(half);
}

/** The four vectors of the frames around each of four addresses, as far as an interpolation needs them. */
function neighbours(addresses: Int, interpolate: Interpolation): Float[] {
  const rows = [0, 1, 2, 3].map((i) => floats(lane(addresses, i)));
  if (interpolate === cubic) return transpose(rows.map((row) => row.vectorAt(0).get()));
  const [low, high] = [pairsAt(rows[0], rows[1]), pairsAt(rows[2], rows[3])];
  return [shuffle(low, high, [0, 2, 4, 6]), shuffle(low, high, [1, 3, 5, 7])];
}

/** A stretch of one channel that `isInside`, at no more than `FASTEST_GLIDE`. `middle` is its middle's position. */
export function glide(samples: Floats, middle: Float, rate: Float, interpolate: Interpolation): Stream {
  const before = interpolate === cubic ? 1 : 0;
  const frame = nearestInt(middle);
  const origin = broadcast(samples.from(frame.sub(before)).address.sub(f32(BYTES_BIAS).bits()));
  const speed = broadcast(f32(rate));
  const [step, first] = [speed.mul(4), speed.mulAdd(lanes(-STRETCH / 2), f32(middle.sub(frame)))];
  const positions = variable(f32, first);
  return () => {
    const whole = positions.floor();
    const fraction = positions.sub(whole);
    positions.set(positions.add(step));
    const near = neighbours(whole.add(BYTES_BIAS).bits().add(origin), interpolate);
    return interpolate((offset) => near[offset + before], fraction);
  };
}

/** At a rate of 1, the frames lie side by side, and all at one fraction. */
function march(samples: Floats, from: Float, interpolate: Interpolation): Stream {
  const [frame, fraction] = [nearestInt(from.floor()), broadcast(f32(from.sub(from.floor())))];
  const address = variable(i32, samples.from(frame.sub(1)).address);
  return () => {
    const near = floats(address.get());
    address.set(address.add(16));
    return interpolate((offset) => near.vectorAt(offset + 1), fraction);
  };
}

/** (into, count, samples, frames, stride, from, rate) */
const PARAMETERS = [i32, i32, i32, i32, i32, f64, f64] as const;

/** In double precision, for any rate and stride. Only if it `wraps` may it come near the ends. */
const exactly = (name: string, interpolate: Interpolation, wraps: boolean) =>
  procedure(
    `read ${name} ${wraps ? 'anywhere' : 'inside'}`,
    PARAMETERS,
    (into, count, samples, frames, stride, from, rate) => {
      const last = frames.sub(1);
      repeatInVectors(count, (i) => {
        const unwrapped = from.add(rate.mul(i));
        const position = wraps ? wrapped(unwrapped, frames) : unwrapped;
        const frame = wraps ? i32(position).clip(0, last) : nearestInt(position.floor());
        const own = floats(samples).from(frame.mul(stride));
        const around = (offset: number) => {
          const near = frame.add(offset);
          const looped = near.add(offset < 0 ? frames : frames.neg()).clip(0, last);
          return floats(samples).at(select(near.below(frames), near, looped).mul(stride));
        };
        const at = (offset: number) => (wraps && offset ? around(offset) : own.at(stride.mul(offset)));
        floats(into)
          .at(i)
          .set(interpolate(at, f32(position.sub(frame))));
      });
    },
  );

/** Takes the quickest way that the run allows. */
function reader(name: string, interpolate: Interpolation) {
  const [readAnywhere, readInside] = [true, false].map((wraps) => exactly(name, interpolate, wraps));
  return procedure(`read ${name}`, PARAMETERS, (into, count, samples, frames, stride, start, rate) => {
    const from = variable(f64, start);
    when(start.lt(0).or(start.ge(frames)), () => from.set(wrapped(start, frames)));
    const by = (read: typeof readInside) => () => read(into, count, samples, frames, stride, from, rate);
    const fill = (to: Floats, length: Int, stream: Stream) => inTurns(length, (at) => at(to).set(stream()));
    const marching = () => fill(floats(into), count, march(floats(samples), from.get(), interpolate));
    const gliding = () =>
      inStretches(count, (done, length) => {
        const middle = from.add(rate.mul(i32(done).add(STRETCH / 2)));
        fill(floats(into).from(done), length, glide(floats(samples), middle, rate, interpolate));
      });
    // Without interpolation, the least error in a position could pick another sample.
    const mayGlide = stride
      .eq(1)
      .and(rate.abs().le(FASTEST_GLIDE))
      .and(interpolate !== stepped);
    const inside = () =>
      when(stride.eq(1).and(rate.eq(1)), marching, () => when(mayGlide, gliding, by(readInside)));
    when(isInside(from.add(rate.mul(halfRun())), reachOf(rate), frames), inside, by(readAnywhere));
  });
}

const readStepped = reader('stepped', stepped);
const readLinear = reader('linear', linear);
const readCubic = reader('cubic', cubic);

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
