// The convolvers, and RunningSum.
import { ar, everyRate, ir, kr, localBuf, sound, type Case, type Family, type Scope } from '../index.js';

const decaying = (frames: number, seed: number) => ({
  frames,
  samples: (i: number) => Math.sin(seed * i * i + 1) * 0.1 ** (i / frames),
});
const buffers = {
  first: decaying(128, 1),
  second: decaying(128, 2),
  short: decaying(50, 3),
  long: decaying(700, 4),
};

/** Moves between the first two buffers. */
const changing = ({ buffers, gate }: Scope) => buffers.first.add(gate('kr'));

const clocks = [{}, { blockSize: 1 }, { blockSize: 128, sampleRate: 44100 }];
const inBlocks = (name: string, signals, options = {}) =>
  clocks.map((clock) => ({
    name: `${name} in blocks of ${clock.blockSize ?? 64}`,
    buffers,
    signals,
    ...clock,
    ...options,
  }));

const partitioned = (size: number, frames: number): Omit<Case, 'name'> => ({
  buffers: { response: decaying(frames, 5), spectra: { frames: size * Math.ceil((2 * frames) / size) } },
  commands: ({ buffers, synth, node, group }) => [
    [0, ['/b_gen', buffers.spectra, 'PreparePartConv', buffers.response, size]],
    [0.003, synth('later', node + 1, 1, group)],
  ],
  signals: ({ sound }: Scope) => sound(),
  defs: { later: ({ sound, buffers }: Scope) => ar('PartConv', sound(), size, buffers.spectra) },
});

export default [
  inBlocks('Convolution', ({ sound }: Scope) =>
    [128, 512].map((size) => ar('Convolution', sound(), sound(), size)),
  ),
  inBlocks('Convolution2', (scope: Scope) => [
    ...[0, 1].map(() => ar('Convolution2', scope.sound(), changing(scope), scope.trigger('kr'), 128)),
    ar('Convolution2', scope.sound(), scope.buffers.first, 0, 0),
    ar('Convolution2', scope.sound(), scope.buffers.short, 1, 256),
    ar('Convolution2', scope.sound(), scope.buffers.long, 0, 256),
  ]),
  inBlocks('Convolution2L', (scope: Scope) =>
    [1, 2, 3, 9, 0].map((periods) =>
      ar('Convolution2L', scope.sound(), changing(scope), scope.trigger('kr'), 128, periods),
    ),
  ),
  {
    // From its first frame on, scsynth gives noise. test/dsp/spectral.test.ts compares it with Convolution2L.
    name: 'StereoConvolution2L before its first frame',
    seconds: 0.008,
    buffers,
    signals: ({ sound, buffers }) =>
      ar.multi(2, 'StereoConvolution2L', sound(), buffers.long, buffers.long, 0, 512, 1),
  },
  inBlocks('Convolution3.ar', (scope: Scope) => [
    ar('Convolution3', scope.sound(), changing(scope), scope.trigger('kr'), 128),
    ar('Convolution3', scope.sound(), scope.buffers.long, 0, 0),
    ar('Convolution3', scope.sound(), scope.buffers.long, 0, 301),
  ]),
  {
    // Every eighth value is what scsynth finds past the ring's end, and is masked.
    name: 'Convolution3.kr',
    buffers: { ...buffers, mask: { frames: 8, samples: (i) => Number(i < 7) } },
    seconds: 0.15,
    signals(scope) {
      const through = (size) =>
        kr('Convolution3', scope.sound('kr'), changing(scope), scope.trigger('kr'), size);
      return [through(128), through(7).mul(kr('PlayBuf', scope.buffers.mask, 1, 1, 0, 1, 0))];
    },
  },
  {
    name: 'Convolution2 on a LocalBuf',
    signals({ sound }) {
      const kernel = localBuf(64);
      ir('SetBuf', kernel, 0, 64, ...Array.from({ length: 64 }, (_, i) => buffers.first.samples(i)));
      return ar('Convolution2', sound(), kernel, 0, 64);
    },
  },
  {
    name: 'Convolution2 with a frame shorter than a block',
    buffers,
    silent: true,
    firstSample: false,
    signals: ({ sound, buffers }) => ar('Convolution2', sound(), buffers.first, 0, 32),
  },

  { name: 'PartConv with one partition', ...partitioned(256, 100) },
  { name: 'PartConv with many partitions', ...partitioned(256, 1500), seconds: 0.1 },
  { name: 'PartConv with long partitions', ...partitioned(1024, 5000), seconds: 0.25 },
  { name: 'PartConv in blocks of 1', ...partitioned(256, 700), blockSize: 1 },
  {
    name: 'PartConv refuses a buffer that is not whole spectra, and a partition of one block',
    buffers,
    silent: true,
    firstSample: false,
    signals: ({ sound, buffers }) => [
      ar('PartConv', sound(), 256, buffers.long),
      ar('PartConv', sound(), 128, buffers.first),
    ],
  },

  [1, 7, 100].map((count) =>
    everyRate('RunningSum', { in: sound(), count }, { label: `of ${count}`, otherClocks: count === 7 }),
  ),
] satisfies Family;
