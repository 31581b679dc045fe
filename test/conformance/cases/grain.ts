import { ar, everyRate, localBuf, ir, sound, sweep, trigger, type Family } from '../index.js';

const rough = (index: number) => ((index * index * 37 + index * 11 + 5) % 101) / 50 - 1;
const mono = { frames: 1500, samples: rough };
const stereo = { frames: 900, channels: 2, samples: rough };
const shape = { frames: 37, samples: (index: number) => 1 - index / 50 + rough(index) / 5 };
const buffers = { mono, stereo, shape };

const dur = sweep(0.002, 0.03);
const pan = sweep(-1, 1);
const HANN = -1;
const PANS = [-2.7, -1, -0.4, 0, 0.8, 1, 1.3];
const RATES = [1, 0.5, 0, -1.37, 9.3, -45.1, 4000.7];

/** Each unit, given what all of them take. */
const GRAINS = {
  GrainBuf: ({ buffers }, outputs, trig, dur, pan, window = HANN, most = 512) =>
    ar.multi(outputs, 'GrainBuf', trig, dur, buffers.mono, 0.9, 0.3, 2, pan, window, most),
  GrainSin: (_, outputs, trig, dur, pan, window = HANN, most = 512) =>
    ar.multi(outputs, 'GrainSin', trig, dur, 1234, pan, window, most),
  GrainFM: (_, outputs, trig, dur, pan, window = HANN, most = 512) =>
    ar.multi(outputs, 'GrainFM', trig, dur, 700, 310, 3, pan, window, most),
  GrainIn: ({ sound }, outputs, trig, dur, pan, window = HANN, most = 512) =>
    ar.multi(outputs, 'GrainIn', trig, dur, sound(), pan, window, most),
};
const TGrains = ({ buffers }, outputs, trig, dur, pan) =>
  ar.multi(outputs, 'TGrains', trig, buffers.mono, 0.9, 0.01, dur, pan, 0.5, 2);

export default [
  everyRate(
    'GrainBuf',
    {
      trigger: trigger(),
      dur,
      buffer: ({ buffers }) => buffers.mono,
      rate: sweep(-1, 3),
      pos: sweep(0, 1),
      interp: 2,
      pan,
      window: HANN,
      most: 512,
    },
    { rates: ['ar'], outputs: 2, buffers },
  ),
  everyRate(
    'TGrains',
    {
      trigger: trigger(),
      buffer: ({ buffers }) => buffers.mono,
      rate: sweep(-1, 3),
      centre: sweep(0, 0.03),
      dur,
      pan,
      amp: 0.7,
      interp: 4,
    },
    { rates: ['ar'], outputs: 2, buffers },
  ),
  everyRate(
    'GrainSin',
    { trigger: trigger(), dur, freq: sweep(-500, 5000), pan: 0.2, window: HANN, most: 512 },
    { rates: ['ar'], otherClocks: false },
  ),
  everyRate(
    'GrainFM',
    {
      trigger: trigger(),
      dur,
      carrier: sweep(100, 3000),
      modulator: sweep(-200, 900),
      index: sweep(0, 12),
      pan: 0.2,
      window: HANN,
      most: 512,
    },
    { rates: ['ar'], outputs: 2 },
  ),
  everyRate(
    'GrainIn',
    { trigger: trigger(), dur, input: sound(), pan: 0.2, window: HANN, most: 512 },
    { rates: ['ar'], outputs: 2 },
  ),
  everyRate(
    'Warp1',
    {
      buffer: ({ buffers }) => buffers.stereo,
      pointer: sweep(0, 1),
      scale: sweep(-1, 2),
      size: sweep(0.003, 0.02),
      window: HANN,
      overlaps: sweep(1, 9),
      deviation: 0.3,
      interp: 2,
    },
    { rates: ['ar'], outputs: 2, buffers, seed: 5 },
  ),
  ...[1, 2, 3, 4].map((points) => ({
    name: `GrainBuf, TGrains and Warp1 past both ends with interp=${points}`,
    buffers,
    signals: ({ buffers, trigger }) => {
      const trig = trigger('ar');
      return RATES.flatMap((rate, i) => [
        ar('GrainBuf', trig, 0.025, buffers.mono, rate, i * 0.43 - 0.9, points, 0, HANN, 512),
        ar.multi(2, 'TGrains', trig, buffers.mono, rate, i * 0.013 - 0.02, 0.025, 0, 1, points)[0],
        ar('Warp1', buffers.mono, i * 0.43 - 0.9, rate, 0.02, HANN, 3, 0, points),
      ]);
    },
  })),
  ...Object.entries({ ...GRAINS, TGrains }).flatMap(([name, grains]) => [
    ...[1, 2, 3, 5].map((outputs) => ({
      name: `${name} panned over ${outputs} outputs`,
      buffers,
      signals: (scope) => {
        const trig = scope.trigger('ar');
        // An output at the very edge of a grain holds only rounding errors.
        const blend = (all) => all.reduce((sum, output, i) => sum.add(output.mul(i + 1)));
        return PANS.map((pan) => blend(grains(scope, outputs, trig, 0.015, pan)));
      },
    })),
    {
      name: `${name} with very short and long grains`,
      buffers,
      signals: (scope) =>
        [-1, 0, 0.00011, 0.0013333, 30, 1e9].map((dur) => grains(scope, 2, scope.trigger('ar'), dur, 0)[0]),
    },
    {
      name: `${name} with too many grains`,
      buffers,
      signals: (scope) => [0.0005, 0.004].map((dur) => grains(scope, 2, scope.sound(), dur, 0, HANN, 4)),
    },
  ]),
  ...Object.entries(GRAINS).flatMap(([name, grains]) => [
    {
      name: `${name} under a window from a buffer`,
      buffers,
      signals: (scope) =>
        [0.0002, 0.017].flatMap((dur) =>
          [scope.buffers.shape, scope.buffers.mono].map((window) =>
            grains(scope, 2, scope.trigger('ar'), dur, 0.3, window),
          ),
        ),
    },
    {
      name: `${name} with a long grain`,
      buffers,
      seconds: 1,
      signals: (scope) => grains(scope, 1, 1, 0.9, 0),
    },
  ]),
  ...[16, 64, 256].map((blockSize) => ({
    name: `GrainBuf and Warp1 in crowds, in blocks of ${blockSize}`,
    blockSize,
    buffers: { mono: { ...mono, frames: 6000 }, stereo: { ...stereo, frames: 6000 } },
    signals: ({ buffers, sweep }) => {
      // The grains share a place while the pan stays at either limit.
      const [clock, pan] = [ar('Impulse', 700, 0), sweep('kr', -3, 3).max(-0.6).min(0.4)];
      return [1, -0.8, 7.9].flatMap((rate) =>
        [2, 4].flatMap((points) => [
          ...ar.multi(2, 'GrainBuf', clock, 0.02, buffers.mono, rate, 0.3001, points, pan, HANN, 512),
          ...ar.multi(2, 'Warp1', buffers.stereo, 0.3, rate, 0.02, HANN, 5, 0, points),
        ]),
      );
    },
  })),
  {
    name: 'TGrains with its pool full',
    buffers,
    signals: (scope) => TGrains(scope, 2, scope.sound(), 0.04, 0),
  },
  {
    name: 'GrainBuf and TGrains on a stereo buffer, and on a LocalBuf',
    buffers,
    signals: ({ buffers, trigger }) => {
      const local = localBuf(5);
      ir('SetBuf', local, 0, 5, [1, -2, 3, 0.5, -1]);
      return [buffers.stereo, local].flatMap((buffer) => [
        ar('GrainBuf', trigger('ar'), 0.02, buffer, 0.3, 0, 4, 0, HANN, 512),
        ar.multi(2, 'TGrains', trigger('ar'), buffer, 0.3, 0, 0.02, 0, 1, 4),
      ]);
    },
  },
  {
    name: 'GrainBuf, TGrains and Warp1 while their buffer is freed and made anew',
    buffers,
    signals: (scope) => [
      GRAINS.GrainBuf(scope, 1, scope.trigger('ar'), 0.004, 0),
      TGrains(scope, 2, scope.trigger('ar'), 0.001, 0),
      ar('Warp1', scope.buffers.mono, 0.2, 1, 0.01, HANN, 3, 0, 2),
    ],
    commands: ({ buffers }) => [
      [0.018, ['/b_free', buffers.mono]],
      [0.03, ['/b_alloc', buffers.mono, 50], ['/b_fill', buffers.mono, 5, 20, 1]],
    ],
  },
  {
    name: 'Warp1 under a window from a buffer',
    buffers,
    signals: ({ buffers }) => ar('Warp1', buffers.mono, 0.3, 1.1, 0.01, buffers.shape, 4, 0, 4),
  },
  ...[0.4, 0, -1, 80, 1000].map((overlaps) => ({
    name: `Warp1 with ${overlaps} overlaps`,
    buffers,
    signals: ({ buffers }) => ar('Warp1', buffers.mono, 0.3, 1.1, 0.01, HANN, overlaps, 0, 2),
  })),
  ...(['mono', 'stereo'] as const).map((name) => ({
    name: `Warp1 with other channels than a ${name} buffer`,
    buffers,
    signals: ({ buffers, sound }) => [
      sound(),
      ar.multi(name === 'mono' ? 2 : 1, 'Warp1', buffers[name], 0.3, 1.1, 0.01, HANN, 2, 0, 2),
    ],
  })),
] satisfies Family;
