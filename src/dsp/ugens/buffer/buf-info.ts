/** Facts of a buffer. They change only between blocks, so reading them takes no lock. */
import { target } from '../../../memory/target.js';
import { type BufferView, type FloatLike, f32, bufferReach, findBuffer, select, ugen } from '../kit.js';

const FACTS: Record<string, (buffer: BufferView) => FloatLike> = {
  BufChannels: ({ channels }) => channels,
  BufFrames: ({ frames }) => frames,
  BufSamples: ({ samples }) => samples,
  BufSampleRate: ({ sampleRate }) => sampleRate,
  BufRateScale: ({ sampleRate }) => sampleRate.mul(1 / target().config.sampleRate),
  BufDur: ({ frames, sampleRate }) => select(sampleRate.gt(0), sampleRate.divInto(1).mul(frames), 0),
};

export const BUF_INFO = Object.entries(FACTS).map(([name, fact]) =>
  ugen(name, { rates: 'kr ir', inputs: ['bufnum'] }, (u, { bufnum }) => {
    u.uses('buffers', 'read', bufferReach(bufnum));
    return f32(fact(findBuffer(u.frame, bufnum)));
  }),
);
