/** Dbufrd and Dbufwr: frames of a buffer's first channel, on demand. */
import {
  type BufferAccess,
  type Float,
  type Input,
  type Int,
  type Unit,
  type Var,
  f32,
  f64,
  findBuffer,
  floats,
  i32,
  lockBuffer,
  mod,
  returnIf,
  select,
  ugen,
  variable,
  when,
} from '../kit.js';
import { pullOrEnd, stream } from './stream.js';

/** The inputs are pulled before the buffer is locked, since they may use it too. */
function bufferStream(
  u: Unit,
  access: BufferAccess,
  { bufnum, phase, loop }: Readonly<Record<'bufnum' | 'phase' | 'loop', Input>>,
  prepare: (position: Int) => (sample: Var<Float>) => Float,
): void {
  u.locksBuffers(access, bufnum.originName !== 'LocalBuf');
  const next = (position: Int) => {
    const looping = i32(loop.pull(position)).ne(0);
    const buffer = findBuffer(u.frame, bufnum.pull(position));
    when(buffer.data.eq(0), () => {
      u.done.set(true);
      returnIf(true, f32(0));
    });
    const wanted = f64(pullOrEnd(phase, position));
    const use = prepare(position);
    const last = buffer.frames.sub(1);
    u.done.set(u.done.or(looping.not().and(wanted.ge(last).or(wanted.lt(0)))));
    const index = i32(select(looping, mod(wanted, buffer.frames), wanted)).clip(0, last);
    const result = variable(f32);
    lockBuffer(buffer, access, () => result.set(use(floats(buffer.data).at(index.mul(buffer.channels)))));
    return result;
  };
  stream(u, next, () => [loop, bufnum, phase, ...u.inputs.slice(2, -1)].forEach((input) => input.reset()));
}

export const Dbufrd = ugen('Dbufrd', { rates: 'dr', inputs: ['bufnum', 'phase', 'loop'] }, (u, inputs) =>
  bufferStream(u, 'read', inputs, () => (sample) => sample),
);

export const Dbufwr = ugen(
  'Dbufwr',
  { rates: 'dr', inputs: ['bufnum', 'phase', 'input', 'loop'] },
  (u, inputs) =>
    bufferStream(u, 'write', inputs, (position) => {
      const value = pullOrEnd(inputs.input, position);
      return (sample) => (sample.set(value), value);
    }),
);
