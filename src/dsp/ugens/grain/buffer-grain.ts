/** The sound of a grain that reads a buffer, which it treats as a loop. */
import { Buffer } from '../../../memory/records.js';
import { globals, target } from '../../../memory/target.js';
import {
  type BufferView,
  type Float,
  type Floats,
  type Int,
  type IntLike,
  type Unit,
  type View,
  breakIf,
  cubic,
  f32,
  floats,
  i32,
  linear,
  lockBuffer,
  select,
  struct,
  view,
  when,
} from '../kit.js';
import { NO_GAIT } from './grain.js';
import { type Request, gait, grainKind } from './kind.js';
import {
  FASTEST_GLIDE,
  type Position,
  fixed,
  glide,
  isClear,
  march,
  reachOf,
  stepOf,
  unfixed,
} from './glide.js';
import { Points, type Source, readFrames } from './read-frames.js';
import { type Stream, wholeTurns } from './stretch.js';

const FIELDS = {
  /** In frames, and frames per sample. */
  start: 'f64',
  rate: 'f64',
  /** For the gaits: the rate in fixed point, and the frames that a block needs before and after its first. */
  step: 'i32',
  before: 'i32',
  after: 'i32',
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
  when(from.lt(0).or(from.ge(source.frames)), () => {
    const loops = from.div(source.frames).floor();
    when(loops.abs().lt(Infinity), () => start.set(start.sub(loops.mul(source.frames))));
  });
};

/** For a block that is clear of both ends of a buffer of one channel, which needs no lock. */
const bufferGait = (name: string, stretch: (samples: Floats, from: Position, step: Int) => Stream) =>
  gait(name, Reading.bytes, ({ fields, age }) => {
    const { start, rate, step, before, after, buffer: header } = view(Reading, fields);
    const buffer = view(Buffer, header.get());
    const [data, first] = [buffer.data.get(), fixed(rate.mul(age).add(start))];
    breakIf(globals().lockBuffers.ne(0));
    breakIf(data.eq(0));
    breakIf(buffer.channels.ne(1));
    breakIf(isClear(first.frame, [before.get(), after.get()], buffer.frames).not());
    // Later stretches count from the position that was checked, whatever `start` may hold.
    const later = (done: Int) => fixed(rate.mul(done).add(unfixed(first)));
    return (done) => stretch(floats(data), typeof done === 'number' ? first : later(done), step);
  });

const gaits = [
  ...Object.entries({ linear, cubic }).map(([name, interpolate]) =>
    bufferGait(name, (samples, from, step) => glide(samples, from, step, interpolate)),
  ),
  bufferGait('marching', march),
];

function gaitOf(fields: Int): Int {
  const { points, channels, rate } = view(Reading, fields);
  const suits = points.ge(Points.linear).and(channels.eq(1)).and(rate.abs().le(FASTEST_GLIDE));
  return select(suits, select(points.ge(Points.cubic), 1, select(rate.eq(1), i32(2), 0)), NO_GAIT);
}

/** `readFirst` takes the place of the usual reading in a grain's first block. */
export function bufferGrainKind(
  name: string,
  { lingers, readFirst }: { lingers?: boolean; readFirst?: Read } = {},
) {
  const sound = (request: Request) => {
    const reading = view(Reading, request.fields);
    const buffer = view(Buffer, reading.buffer.get());
    lockBuffer(buffer, 'read', () => {
      const stride = buffer.channels.get();
      const suits = stride.eq(reading.channels).and(buffer.data.ne(0));
      const samples = select(suits, floats(buffer.data).from(reading.channel).address, 0);
      const source = { samples, frames: buffer.frames.get(), stride, points: reading.points.get() };
      const by = (read?: Read) => () => read?.(request, reading, source);
      when(request.age.eq(0).and(readFirst !== undefined), by(readFirst), by(readSteadily));
    });
    return request.space;
  };
  return grainKind(name, { fieldBytes: Reading.bytes, sound, gaits, gaitOf, lingers });
}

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
  reading.start.set(start);
  reading.rate.set(rate);
  const [before, after] = reachOf(rate, wholeTurns(target().config.blockSize));
  reading.step.set(stepOf(rate));
  reading.before.set(before);
  reading.after.set(after);
  reading.buffer.set(buffer.address);
  reading.channel.set(channel);
  reading.channels.set(channels);
  reading.points.set(points);
}

export const framesPerSample = (u: Unit, buffer: BufferView, rate: Float): Float =>
  rate.mul(f32(buffer.sampleRate.mul(1 / u.sampleRate)));
