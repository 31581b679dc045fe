// Buffers with no open file. test/server/disk.test.ts streams real files.
import { ar, everyRate, kr, sweep, type Family } from '../index.js';

const tone = (index: number) => Math.sin(index / 7) + 0.5;
const buffers = { ring: { frames: 1024, channels: 2, samples: tone } };
const withDone = (outputs) => [...outputs, kr('Done', outputs[0])];

export default [
  { name: 'DiskIn with no file', buffers, signals: ({ buffers }) => ar.multi(2, 'DiskIn', buffers.ring, 0) },
  everyRate(
    'VDiskIn',
    { bufnum: ({ buffers }) => buffers.ring, rate: sweep(0.3, 2), loop: 0, sendID: 0 },
    { rates: ['ar'], outputs: 2, buffers, observe: withDone },
  ),
  {
    name: 'DiskOut counts its frames and fills the buffer',
    buffers: { ring: { frames: 1024, channels: 2 } },
    firstSample: false,
    signals: ({ buffers, sound }) => [
      ar('DiskOut', buffers.ring, sound(), sound()),
      ar.multi(2, 'PlayBuf', buffers.ring, 0.75, 1, 0, 1, 0),
    ],
  },
] satisfies Family;
