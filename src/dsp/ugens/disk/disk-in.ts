/** DiskIn and VDiskIn play a buffer round and round, and have each half refilled from its file as they leave it. */
import { DiskRequest } from '../../../memory/disk-stream.js';
import { Frames } from '../../vocabulary/playback/frames.js';
import { evenPassage } from '../../vocabulary/playback/passage.js';
import {
  type Bool,
  type Float,
  type Input,
  type Int,
  type Unit,
  type Var,
  bool,
  bufferReach,
  cubic,
  f32,
  f64,
  floats,
  i32,
  reply,
  select,
  ugen,
  warnOnce,
  when,
  withBuffer,
} from '../kit.js';
import { Ring } from './ring.js';

/** Too fast for any buffer, yet finite, so that the speed can glide back from it. */
const FASTEST = 2 ** 30;

/** The outputs of `play`, or silence while the buffer cannot stream. The position then returns to zero. */
function playing(u: Unit, bufnum: Input, position: Var<Float>, play: (ring: Ring) => readonly Float[]) {
  u.startWith(() => 0);
  // It changes the buffer's stream.
  u.uses('buffers', 'write', bufferReach(bufnum));
  return withBuffer(u, bufnum, 'read', (buffer) => {
    const ring = new Ring(u, buffer, u.outputCount);
    // The buffer may have been replaced by a shorter one.
    position.set(select(ring.usable.and(position.lt(ring.frames.add(1))), position, 0));
    return u.either(ring.usable, () => play(ring));
  });
}

/** Copies a block, and moves on. Returns whether that ends a half. */
function copyFrames(u: Unit, { buffer, frames, half }: Ring, position: Var<Float>): [Float[], Bool] {
  const channels = u.outputCount;
  const first = select(position.lt(frames), i32(position), 0);
  const cells = floats(buffer.data).from(first.mul(channels));
  const outputs = u.samples(() => {
    const frame = cells.from(u.index.mul(channels));
    return Array.from({ length: channels }, (_, channel) => frame.at(channel).get());
  });
  const next = first.add(u.length);
  position.set(select(next.lt(frames), next, 0));
  return [outputs, next.eq(half).or(next.eq(frames))];
}

function noteEnd(u: Unit, { stream }: Ring, position: Float): void {
  const end = stream.endAhead.get();
  u.done.set(u.done.or(end.gt(0).and(position.ge(end.sub(1)))));
}

function refillBehind(ring: Ring, position: Float, loop: Input): void {
  const flag = (holds: Bool, value: number): Int => select(holds, i32(value), 0);
  const secondHalf = flag(position.lt(ring.half), DiskRequest.secondHalf);
  ring.stream.endAhead.set(ring.stream.end);
  ring.ask(secondHalf.add(flag(i32(loop).ne(0), DiskRequest.looping)).add(DiskRequest.refill));
}

export const DiskIn = ugen(
  'DiskIn',
  { rates: 'ar', inputs: ['bufnum', 'loop'], defaults: { loop: 0 } },
  (u, { bufnum, loop }) => {
    const position = u.state(f64);
    return playing(u, bufnum, position, (ring) => {
      noteEnd(u, ring, position);
      const [outputs, leftHalf] = copyFrames(u, ring, position);
      when(leftHalf, () => refillBehind(ring, position, loop));
      return outputs;
    });
  },
);

/** Interpolates a block while the speed glides to `wanted`. Returns whether that ends a half. */
function resampleBlock(
  u: Unit,
  ring: Ring,
  position: Var<Float>,
  speed: Var<Float>,
  wanted: Float,
): [Float[], Bool] {
  const frames = new Frames(u, ring.buffer, bool(true));
  const begun = u.state(bool);
  const from = position.get();
  const slope = wanted.sub(speed).mul(1 / u.blockSize);
  const line = evenPassage(u, frames, from, speed.get());
  // Rounding can leave the speed so near its goal that no step moves it.
  const straight = line.clear.and(begun).and(speed.add(slope).eq(speed));
  const step = () => {
    const here = frames.confine(position);
    // scsynth does not move on after the very first sample.
    when(begun, () => {
      speed.set(speed.add(slope));
      position.set(position.add(speed));
    });
    begun.set(true);
    return frames.read(cubic, here);
  };
  const outputs = u.either(straight, line.play, () => u.samples(step));
  position.set(select(straight, line.end, position));
  // The spline reaches one frame back, so a half is needed for one frame longer.
  const [middle, end] = [ring.half.add(1), ring.frames.add(1)];
  const wraps = position.ge(end);
  const leftHalf = wraps.or(from.lt(middle).and(position.ge(middle)));
  position.set(select(wraps, position.sub(ring.frames), position));
  return [outputs, leftHalf];
}

export const VDiskIn = ugen(
  'VDiskIn',
  { rates: 'ar', inputs: ['bufnum', 'rate', 'loop', 'sendID'], defaults: { loop: 0, sendID: 0 } },
  (u, { bufnum, rate, loop, sendID }) => {
    const forwards = () => select(rate.gt(0), rate.min(FASTEST), 0);
    const position = u.state(f64);
    const speed = u.state(f32, forwards);
    const copies = u.state(bool, () => rate.eq(1).and(rate.isFixed));
    const refills = u.state(f64);
    return playing(u, bufnum, position, (ring) => {
      const advance = ([outputs, leftHalf]: [Float[], Bool]) => {
        noteEnd(u, ring, position);
        when(leftHalf, () => {
          refillBehind(ring, position, loop);
          refills.set(refills.add(1));
          // As in scsynth, this is up to half a buffer more than has been played.
          const frame = position.add(refills.mul(ring.half));
          when(i32(sendID).ne(0), () => reply(u, '/diskin', i32(sendID), [frame]));
        });
        return outputs;
      };
      const resample = () => {
        const wanted = forwards();
        const tooFast = wanted.mul(u.length).ge(ring.half);
        warnOnce(u, tooFast, 'a rate of %g plays half the buffer in one block: use a larger buffer', wanted);
        return u.either(tooFast.not(), () => advance(resampleBlock(u, ring, position, speed, wanted)));
      };
      if (!rate.isFixed) return resample();
      return u.either(copies, () => advance(copyFrames(u, ring, position)), resample);
    });
  },
);
