/** GrainBuf and TGrains: at each trigger, a grain from a buffer of one channel. */
import {
  type BufferView,
  type Int,
  Trigger,
  f32,
  f64,
  findBuffer,
  i32,
  ugen,
  variable,
  bool,
  when,
} from '../kit.js';
import { beginReading, bufferGrainKind, framesPerSample } from './buffer-grain.js';
import { HANN } from './grain.js';
import { FIXED_POOL_SIZE, GrainPool, grainOutputs, triggeredGrains } from './pool.js';

const lingering = bufferGrainKind('GrainBuf', { lingers: true });
const kind = bufferGrainKind('TGrains');

export const GrainBuf = ugen(
  'GrainBuf',
  {
    rates: 'ar',
    inputs: ['trigger', 'dur', 'sndbuf', 'rate', 'pos', 'interp', 'pan', 'envbufnum', 'maxGrains'],
  },
  (u, inputs) =>
    triggeredGrains(u, lingering, inputs, (fields, position, pullDuration) => {
      const buffer = findBuffer(u.frame, inputs.sndbuf.pull(position));
      const rate = framesPerSample(u, buffer, inputs.rate.pull(position));
      const start = inputs.pos.pull(position).mul(buffer.frames);
      pullDuration();
      beginReading(fields, { buffer, start, rate, points: i32(inputs.interp.pull(position)) });
    }),
);

export const TGrains = ugen(
  'TGrains',
  { rates: 'ar', inputs: ['trigger', 'bufnum', 'rate', 'centerPos', 'dur', 'pan', 'amp', 'interp'] },
  (u, inputs) => {
    const outputs = grainOutputs(u);
    const { outputCount } = u;
    const pool = new GrainPool(u, { kind, size: FIXED_POOL_SIZE, outputs: outputs.channel(0), outputCount });
    const begin = (position: Int, buffer: BufferView) =>
      pool.start(position, (grain) => {
        const length = grain.lasts(f64(inputs.dur.pull(position)).mul(u.sampleRate).floor(), HANN);
        const rate = framesPerSample(u, buffer, inputs.rate.pull(position));
        const centre = inputs.centerPos.pull(position).mul(f32(buffer.sampleRate));
        const start = centre.sub(length.mul(0.5).mul(rate));
        grain.pan(inputs.pan.pull(position), inputs.amp.pull(position));
        beginReading(grain.fields, { buffer, start, rate, points: i32(inputs.interp.pull(position)) });
      });
    const start = (position: Int) => {
      const buffer = findBuffer(u.frame, inputs.bufnum.pull(position));
      when(buffer.channels.eq(1), () => begin(position, buffer));
    };
    const trigger = new Trigger(u, inputs.trigger);
    const refused = variable(bool);
    trigger.forEach((position) =>
      when(
        pool.isFull,
        () => refused.set(true),
        () => start(position),
      ),
    );
    // Once it has refused a trigger, scsynth reads no more of that block.
    when(refused, () => trigger.previous.set(0));
    u.startWith(() => 0);
    return outputs.signals();
  },
);
