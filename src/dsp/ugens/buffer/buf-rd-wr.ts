/** BufRd and BufWr: a buffer's frames at a position that an input gives. */
import {
  type Bool,
  type Input,
  type Interpolation,
  type Unit,
  blockWithin,
  bool,
  cubic,
  f64,
  i32,
  linear,
  stepped,
  ugen,
  withBuffer,
} from '../kit.js';
import { Frames } from '../../vocabulary/playback/frames.js';
import { withBufferFor } from './recording.js';

function staysInside(u: Unit, frames: Frames, phase: Input): Bool {
  if (u.length === 1 || !phase.isAudio) return bool(false);
  const [low, high] = frames.interior;
  // Rounding to single precision must not raise the bound.
  return blockWithin(u.samplesOf(phase).address, low, high.mul(1 - 2 ** -23));
}

export const BufRd = ugen(
  'BufRd',
  { rates: 'ar kr', inputs: ['bufnum', 'phase', 'loop', 'interpolation'] },
  (u, { bufnum, phase, loop, interpolation }) => {
    const points =
      interpolation.constant === undefined ? u.state(i32, () => i32(interpolation)) : i32(interpolation);
    return withBuffer(u, bufnum, 'read', (buffer) => {
      const frames = new Frames(u, buffer, i32(loop).ne(0));
      frames.warnIfUnsuited();
      const inside = staysInside(u, frames, phase);
      const reading = (interpolate: Interpolation) => () => {
        u.steadyWhen(inside);
        return u.samples(() =>
          u.steady
            ? frames.readInside(interpolate, i32(0), phase.roughInt(), phase.sub(phase.trunc()))
            : frames.read(interpolate, frames.confine(f64(phase))),
        );
      };
      // The first sample is never interpolated.
      return u.either(frames.exists, () =>
        u.either(points.eq(1).or(u.starting), reading(stepped), () =>
          u.either(points.eq(2), reading(linear), reading(cubic)),
        ),
      );
    });
  },
);

export const BufWr = ugen(
  'BufWr',
  { rates: 'ar kr', inputs: ['bufnum', 'phase', 'loop'] },
  (u, { bufnum, phase, loop }) => {
    withBufferFor(u, bufnum, { exact: false }, (buffer, cellsOf) => {
      const frames = new Frames(u, buffer, i32(loop).ne(0), u.rest.length);
      u.steadyWhen(staysInside(u, frames, phase));
      u.samples(() => {
        const frame = u.steady ? phase.roughInt() : frames.frameAt(frames.confine(f64(phase)));
        cellsOf(frame).forEach((cell, channel) => cell.set(u.rest[channel]));
      });
    });
  },
);
