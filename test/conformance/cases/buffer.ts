import { ir, kr, localBuf, type Family } from '../index.js';

const FACTS = ['BufChannels', 'BufDur', 'BufFrames', 'BufRateScale', 'BufSampleRate', 'BufSamples'];

export default [
  {
    name: `${FACTS.join(', ')} of a buffer and of LocalBuf after MaxLocalBufs`,
    buffers: { stereo: { frames: 300, channels: 2 } },
    signals: ({ buffers }) =>
      [buffers.stereo, localBuf(100, 3), localBuf(17.9)].flatMap((buffer) =>
        FACTS.map((name) => [ir(name, buffer), kr(name, buffer)]),
      ),
  },
] satisfies Family;
