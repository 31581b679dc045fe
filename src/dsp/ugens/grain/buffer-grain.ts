/** The sound of a grain that reads a buffer, which it treats as a loop. */
import { Buffer } from '../../../memory/records.js';
import {
  type BufferView,
  type Float,
  type Int,
  type IntLike,
  type Unit,
  type View,
  f32,
  f64,
  floats,
  i32,
  linear,
  lockBuffer,
  select,
  struct,
  view,
  when,
} from '../kit.js';
import { type Request, grainKind } from './kind.js';
import {
  FASTEST_GLIDE,
  Points,
  type Source,
  glide,
  halfRun,
  isInside,
  reachOf,
  readFrames,
} from './read-frames.js';
import { STRETCH } from './stretch.js';

const FIELDS = {
  /** In frames, and frames per sample. */
  start: 'f64',
  rate: 'f64',
  /** Infinite, unless the grain is of the commonest sort, which is read and mixed in one loop. */
  reach: 'f64',
  /** The address of the buffer's header. */
  buffer: 'i32',
  /** The grain is silent unless the buffer has so many channels. */
  channels: 'i32',
  channel: 'i32',
  points: 'i32',
} as const;
const Reading = struct(FIELDS);

/** Fills the request's space. */
type Read = (request: Request, reading: View<typeof FIELDS>, source: Source) => void;

const readSteadily: Read = ({ space, count, age }, { start, rate }, source) => {
  const from = start.add(rate.mul(age));
  readFrames(space, count, source, from, rate.get());
  // Coming back into the buffer lets the next block take the quick way.
  const loops = from.div(source.frames).floor();
  when(loops.abs().lt(Infinity), () => start.set(start.sub(loops.mul(source.frames))));
};

/** `readFirst` takes the place of the usual reading in a grain's first block. */
export const bufferGrainKind = (
  name: string,
  { lingers = false, readFirst }: { lingers?: boolean; readFirst?: Read } = {},
) =>
  grainKind(
    name,
    Reading.bytes,
    (request) => {
      const reading = view(Reading, request.fields);
      const buffer = view(Buffer, reading.buffer.get());
      const positionAt = (ahead: IntLike) => reading.rate.mul(request.age.add(ahead)).add(reading.start);
      const inOneLoop = () =>
        request.mix((done) =>
          glide(floats(buffer.data), positionAt(i32(done).add(STRETCH / 2)), reading.rate, linear),
        );
      const inTwoLoops = () => {
        const stride = buffer.channels.get();
        const suits = stride.eq(reading.channels).and(buffer.data.ne(0));
        const samples = select(suits, floats(buffer.data).from(reading.channel).address, 0);
        const source = { samples, frames: buffer.frames.get(), stride, points: reading.points.get() };
        const by = (read?: Read) => () => read?.(request, reading, source);
        when(request.age.eq(0).and(readFirst !== undefined), by(readFirst), by(readSteadily));
        request.mixSamples(request.space);
      };
      lockBuffer(buffer, 'read', () => {
        const suits = buffer.channels.eq(1).and(buffer.data.ne(0)).and(request.age.ne(0).or(!readFirst));
        when(
          isInside(positionAt(halfRun()), reading.reach, select(suits, buffer.frames, 0)),
          inOneLoop,
          inTwoLoops,
        );
      });
    },
    lingers,
  );

interface NewReading {
  readonly buffer: BufferView;
  readonly start: Float;
  readonly rate: Float;
  readonly points: Int;
  readonly channel?: number;
  readonly channels?: IntLike;
}

export function beginReading(
  fields: Int,
  { buffer, start, rate, points, channel = 0, channels = 1 }: NewReading,
): void {
  const reading = view(Reading, fields);
  const isLinear = points.ge(Points.linear).and(points.lt(Points.cubic));
  const glides = isLinear.and(i32(channels).eq(1)).and(rate.abs().le(FASTEST_GLIDE)).and(rate.ne(1));
  reading.start.set(start);
  reading.rate.set(rate);
  reading.reach.set(select(glides, reachOf(f64(rate)), Infinity));
  reading.buffer.set(buffer.address);
  reading.channel.set(channel);
  reading.channels.set(channels);
  reading.points.set(points);
}

export const framesPerSample = (u: Unit, buffer: BufferView, rate: Float): Float =>
  rate.mul(f32(buffer.sampleRate.mul(1 / u.sampleRate)));
