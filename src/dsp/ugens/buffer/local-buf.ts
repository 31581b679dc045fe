/** Buffers that belong to one synth, and the units that fill a buffer as a synth starts. */
import { Buffer } from '../../../memory/records.js';
import { target } from '../../../memory/target.js';
import { synthOf } from '../../runtime/context.js';
import { f32, f64, floats, i32, repeat, ugen, view, warnOnce, when, withBuffer, zeroBytes } from '../kit.js';

/** scsynth makes room for a synth's buffers here. We count the def's LocalBufs instead. */
export const MaxLocalBufs = ugen('MaxLocalBufs', { rates: 'ir', inputs: [] }, () => f32(0));

export const LocalBuf = ugen('LocalBuf', { rates: 'ir', inputs: ['channels', 'frames'] }, (u, inputs) => {
  if (u.rate !== 'scalar') throw new Error('it runs at scalar rate only');
  const { buffers, sampleRate } = target().config;
  const synth = synthOf(u.frame);
  const made = u.shared('local buffers', () => {
    const all = u.def.units.filter(({ name }) => name === u.name);
    synth.localBuffers.set(u.memory(all.length * Buffer.bytes));
    return { count: 0 };
  });
  const index = made.count++;
  const [channels, frames] = [i32(inputs.channels).max(0), i32(inputs.frames).max(0)];
  const data = u.allocate(() => f64(channels).mul(frames).mul(4));
  const buffer = view(Buffer, synth.localBuffers.add(index * Buffer.bytes));
  const samples = channels.mul(frames);
  // Leftovers in the pool would differ from run to run.
  zeroBytes(data, samples.mul(4));
  when(samples.gt(0), () => buffer.data.set(data));
  buffer.channels.set(channels);
  buffer.frames.set(frames);
  buffer.samples.set(samples);
  buffer.sampleRate.set(sampleRate);
  synth.localBufferCount.set(made.count);
  return f32(buffers + index);
});

export const SetBuf = ugen(
  'SetBuf',
  { rates: 'ir', inputs: ['bufnum', 'offset', 'count'] },
  (u, { bufnum, offset, count }) => {
    const values = u.arrayOf(u.rest);
    withBuffer(u, bufnum, 'write', ({ data, samples }) => {
      warnOnce(u, data.eq(0), 'no valid buffer');
      repeat(i32(count).min(u.rest.length), (i) => {
        const index = i32(offset).add(i);
        when(index.below(samples), () => floats(data).at(index).set(values.at(i)));
      });
    });
  },
);

export const ClearBuf = ugen('ClearBuf', { rates: 'ir', inputs: ['bufnum'] }, (u, { bufnum }) => {
  withBuffer(u, bufnum, 'write', ({ data, samples }) => {
    warnOnce(u, data.eq(0), 'no valid buffer');
    zeroBytes(data, samples.mul(4));
  });
});
