/** A run of samples from a buffer that loops, at a steady rate, four at a time. */
import {
  type Float,
  type Floats,
  type Int,
  type IntLike,
  type Interpolation,
  cubic,
  f32,
  f64,
  floats,
  i32,
  linear,
  nearestInt,
  procedure,
  repeatInVectors,
  select,
  stepped,
  variable,
  when,
} from '../kit.js';
import { FASTEST_GLIDE, type Stride, fixed, glide, stepOf } from './glide.js';
import { TURN, inStretches, byFours } from './stretch.js';

/** Values of an `interp` input. */
export const Points = { linear: 2, cubic: 4 } as const;

export const wrapped = (position: Float, frames: Int): Float =>
  position.sub(position.div(frames).floor().mul(frames));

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
    const gliding = (known: Stride) => () =>
      inStretches(count, (done, length) => {
        const to = floats(into).from(done);
        const stream = glide(
          floats(samples),
          fixed(from.add(rate.mul(done))),
          stepOf(rate),
          interpolate,
          known,
        );
        byFours(length, (at) => at(to).set(stream()));
      });
    // Without interpolation, the least error in a position could pick another sample.
    const mayGlide = stride
      .le(2)
      .and(rate.abs().le(FASTEST_GLIDE))
      .and(interpolate !== stepped);
    const inside = () => when(mayGlide, () => when(stride.eq(1), gliding(1), gliding(2)), by(readInside));
    const to = from.add(rate.mul(count.add(TURN - 1).and(-TURN)));
    const clears = (position: Float) => position.ge(2).and(position.le(frames.sub(4)));
    when(clears(from).and(clears(to)), inside, by(readAnywhere));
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
