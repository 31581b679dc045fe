import {
  type Int,
  f32,
  f64,
  findBuffer,
  i32,
  loopWhile,
  random,
  repeat,
  select,
  truncated,
  ugen,
  variable,
  warnOnce,
  when,
} from '../kit.js';
import { beginReading, bufferGrainKind, framesPerSample } from './buffer-grain.js';
import { FIXED_POOL_SIZE, GrainPool, grainOutputs, windowExists } from './pool.js';
import { readFrames, wrapped } from './read-frames.js';

/** Through a grain's first block, scsynth adds up its position in single precision. */
const kind = bufferGrainKind('Warp1', {
  readFirst({ space, count }, { start, rate }, source) {
    const position = variable(f32, start);
    repeat(count, (i) => {
      position.set(wrapped(f64(position), source.frames));
      readFrames(space.from(i), 1, source, f64(position), rate.get());
      position.set(position.add(f32(rate)));
    });
    start.set(position.sub(rate.mul(count)));
  },
});

/** Each channel has overlapping grains of its own, which start wherever the pointer is. */
export const Warp1 = ugen(
  'Warp1',
  {
    rates: 'ar',
    inputs: ['bufnum', 'pointer', 'freqScale', 'windowSize', 'envbufnum', 'overlaps', 'windowRand', 'interp'],
  },
  (u, { bufnum, pointer, freqScale, windowSize, envbufnum, overlaps, windowRand, interp }) => {
    const outputs = grainOutputs(u);
    const buffer = findBuffer(u.frame, bufnum);
    const playChannel = (channel: number) => {
      const setting = { kind, size: FIXED_POOL_SIZE, outputs: outputs.channel(channel), outputCount: 1 };
      const pool = new GrainPool(u, setting);
      /** The position of the next grain, counted from 1 in this block. At 0, there will be none. */
      const due = u.state(i32, 1);
      const gap = variable(i32);
      const begin = (position: Int) =>
        pool.start(position, (grain) => {
          const mean = f32(f64(windowSize.pull(position)).mul(u.sampleRate));
          const deviation = f64(random(u).bipolar()).mul(windowRand.pull(position));
          const window = envbufnum.pull(position).trunc();
          const length = f32(grain.lasts(mean.add(mean.mul(deviation)).floor(), window));
          gap.set(select(windowExists(u, window), truncated(length.div(overlaps.pull(position))), 0));
          const rate = framesPerSample(u, buffer, freqScale.pull(position));
          const start = pointer.pull(position).mul(buffer.frames);
          const points = i32(interp.pull(position));
          beginReading(grain.fields, { buffer, start, rate, points, channel, channels: buffer.channels });
          grain.pan(0);
        });
      loopWhile(
        () => due.sub(1).below(u.length),
        () => {
          gap.set(0);
          when(pool.isFull.not(), () => begin(due.get()));
          due.set(select(gap.gt(0), due.add(gap), 0));
        },
      );
      due.set(due.sub(u.length).max(0));
    };
    const suits = buffer.data.ne(0).and(buffer.channels.ge(u.outputCount));
    warnOnce(u, suits.not(), `expected ${u.outputCount} channels, yet the buffer has %g`, buffer.channels);
    when(suits, () => {
      for (let channel = 0; channel < u.outputCount; channel++) playChannel(channel);
    });
    u.startWith(() => 0);
    return outputs.signals();
  },
);
