/** The sound of a grain that reads a buffer, which it treats as a loop. */
import {
  type BufferView,
  type Float,
  type Int,
  type Unit,
  type View,
  f32,
  findBuffer,
  floats,
  lockBuffer,
  select,
  struct,
  view,
} from '../kit.js';
import { type Request, grainKind } from './pool.js';
import { type Source, readFrames } from './read-frames.js';

const FIELDS = {
  /** In frames, and frames per sample. */
  start: 'f64',
  rate: 'f64',
  buffer: 'f32',
  /** The grain is silent unless the buffer has so many channels. */
  channels: 'i32',
  channel: 'i32',
  points: 'i32',
} as const;
const Reading = struct(FIELDS);

type Read = (request: Request, reading: View<typeof FIELDS>, source: Source) => void;

export const readSteadily: Read = ({ space, count, age }, { start, rate }, source) =>
  readFrames(space, count, source, start.add(rate.mul(age)), rate.get());

export const bufferGrainKind = (name: string, read: Read, lingers = false) =>
  grainKind(
    name,
    Reading.bytes,
    (request) => {
      const reading = view(Reading, request.fields);
      const buffer = findBuffer(request.frame, reading.buffer);
      lockBuffer(buffer, 'read', () => {
        const stride = buffer.channels.get();
        const suits = stride.eq(reading.channels).and(buffer.data.ne(0));
        const samples = select(suits, floats(buffer.data).from(reading.channel).address, 0);
        read(request, reading, {
          samples,
          frames: buffer.frames.get(),
          stride,
          points: reading.points.get(),
        });
      });
      return request.space;
    },
    lingers,
  );

/** A new grain's fields, of which `start`, `rate` and `points` are still to be set. */
export function newReading(fields: Int, buffer: Float, channel = 0, channels: Int | number = 1) {
  const reading = view(Reading, fields);
  reading.buffer.set(buffer);
  reading.channel.set(channel);
  reading.channels.set(channels);
  return reading;
}

export const framesPerSample = (u: Unit, buffer: BufferView, rate: Float): Float =>
  rate.mul(f32(buffer.sampleRate.mul(1 / u.sampleRate)));
