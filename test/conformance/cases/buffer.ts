import { ar, everyRate, ir, kr, localBuf, sweep, trigger, type Family } from '../index.js';

const FACTS = ['BufChannels', 'BufDur', 'BufFrames', 'BufRateScale', 'BufSampleRate', 'BufSamples'];

const rough = (index: number) => ((index * index * 37 + index * 11 + 5) % 101) / 50 - 1;
const mono = { frames: 700, samples: rough };
const stereo = { frames: 500, channels: 2, samples: rough };

export default [
  {
    name: `${FACTS.join(', ')} of a buffer and of LocalBuf after MaxLocalBufs`,
    buffers: { stereo: { frames: 300, channels: 2 } },
    signals: ({ buffers }) =>
      [buffers.stereo, localBuf(100, 3), localBuf(17.9)].flatMap((buffer) =>
        FACTS.map((name) => [ir(name, buffer), kr(name, buffer)]),
      ),
  },
  everyRate(
    'PlayBuf',
    {
      buffer: ({ buffers }) => buffers.stereo,
      rate: sweep(-1, 3),
      trigger: trigger(),
      start: 100.3,
      loop: 1,
      action: 0,
    },
    { buffers: { stereo }, outputs: 2 },
  ),
  ...[0, 1].map((loop) => ({
    name: `PlayBuf past both ends with loop=${loop}`,
    buffers: { mono },
    signals: ({ buffers }) =>
      [
        [1, 0],
        [0.731, 0],
        [-1.37, 650],
        [0, 12.5],
        [7.9, -30],
        [33.3, 900],
        [-2000.1, 5],
      ].map(([rate, start]) => ar('PlayBuf', buffers.mono, rate, 1, start, loop, 0)),
  })),
  {
    name: 'PlayBuf with more and fewer channels than its buffer',
    buffers: { stereo, tiny: { frames: 3, samples: rough } },
    signals: ({ buffers }) => [
      ar.multi(3, 'PlayBuf', buffers.stereo, 0.9, 1, 0, 1, 0),
      ar('PlayBuf', buffers.stereo, 0.9, 1, 0, 1, 0),
      ar('PlayBuf', buffers.tiny, 0.3, 1, 0, 1, 0),
    ],
  },
] satisfies Family;
