import { ar, controls, everyRate, kr, sound, sweep, trigger, unit, type Family } from '../index.js';

const NAMES = ['Delay', 'Comb', 'Allpass'].flatMap((kind) => ['N', 'L', 'C'].map((suffix) => kind + suffix));
const feedsBack = (name: string) => !name.startsWith('Delay');
const decay = <T>(name: string, time: T) => (feedsBack(name) ? [time] : []);
/** What a buffer holds beforehand must not be heard. */
const line = { frames: 720, samples: (index: number) => Math.sin(index) };

const lines: Family = NAMES.map((name) => {
  const times = {
    delay: sweep(0.001, 0.008),
    ...(feedsBack(name) && { decay: sweep(0.02, 0.2).only('const', 'kr') }),
  };
  const otherClocks = name === 'DelayN' || name === 'CombC' || name === 'AllpassL';
  return [
    everyRate(name, { in: sound(), max: 0.008, ...times }, { otherClocks }),
    everyRate(
      `Buf${name}`,
      { buffer: ({ buffers }) => buffers.line, in: sound(), ...times },
      { buffers: { line }, rates: feedsBack(name) ? ['ar'] : ['ar', 'kr'], otherClocks: false },
    ),
    {
      name: `${name} with times at and beyond the limits`,
      signals: ({ sound }) => {
        const input = sound();
        return [0, -1, 0.5, 1.5, 2.5, 5.5, 6.5, 70.2, 505.5, 511.5, 512, 9999].map((samples) =>
          ar(name, input, 0.008, samples / 48000, ...decay(name, 0.01)),
        );
      },
    },
    {
      name: `${name} with a delay of zero from controls`,
      signals: ({ sound }) =>
        [controls({ fixed: 0 }, 'ir').fixed, controls({ free: 0 }).free].flatMap((time) => [
          ar(name, sound(), 0.01, time, ...decay(name, 0.1)),
          kr(name, sound('kr'), 0.01, time, ...decay(name, 0.1)),
        ]),
    },
    {
      name: `${name} for long, gliding and then at rest`,
      seconds: 0.6,
      signals: ({ sound }) => {
        const { time } = controls({ time: 0.11 });
        return (feedsBack(name) ? [3, -3, 0, Infinity] : [0]).map((seconds) =>
          ar(name, sound(), 0.2, time, ...decay(name, seconds)),
        );
      },
      commands: ({ node }) => [[0.2, ['/n_set', node, 'time', 0.13371]]],
    },
  ];
});

/** Where they wrap, scsynth's interpolating taps read outside the buffer. Those wait, on a long line, until they need not. */
const taps: Family = (['ar', 'kr'] as const).flatMap((rate) =>
  [64, 2].map((blockSize) => ({
    name: `DelTapWr.${rate} and DelTapRd at block size ${blockSize}`,
    blockSize,
    buffers: { line, long: { ...line, frames: 2560 } },
    signals: ({ buffers, sound, sweep }) => {
      const input = sound(rate);
      const times = [0, 0.0052083333, 0.00731, sweep('kr', 0.001, 0.009), sweep(rate, 0.001, 0.009)];
      const { begun } = controls({ begun: 0 });
      const [wrapping, long] = [buffers.line, buffers.long].map((buffer) => {
        const phase = unit({ name: 'DelTapWr', rate }, buffer, input);
        return (time, points) => unit({ name: 'DelTapRd', rate }, buffer, phase, time, points)[0];
      });
      return [
        times.map((time) => wrapping(time, 1)),
        rate === 'ar' ? wrapping(times[4], 2) : [],
        times.flatMap((time) => [2, 4].map((points) => long(begun.mul(time), points))),
        input,
      ];
    },
    commands: ({ node }) => [[0.015, ['/n_set', node, 'begun', 1]]],
  })),
);

export default [
  lines,
  taps,
  {
    name: 'DelayC, CombL and AllpassC with fixed delays that all but fill a whole number of blocks',
    seconds: 0.1,
    signals: ({ sound }) => {
      const input = sound();
      return ['DelayC', 'CombL', 'AllpassC'].flatMap((name) =>
        [570.5, 571.5, 576].map((samples) => ar(name, input, 0.1, samples / 48000, ...decay(name, 0.3))),
      );
    },
  },
  {
    name: 'DelayC and AllpassL with delays that sweep down to nothing, over many laps',
    seconds: 0.3,
    signals: ({ sound, sweep }) =>
      ['DelayC', 'AllpassL'].map((name) =>
        ar(name, sound(), 0.04, sweep('ar', 0, 0.01), ...decay(name, 0.01)),
      ),
  },
  everyRate(
    'Pluck',
    {
      in: sound(),
      trigger: trigger(),
      max: 0.005,
      delay: sweep(0.0005, 0.004).only('const', 'kr'),
      decay: sweep(0.05, 0.5).only('const', 'kr'),
      coef: sweep(-0.6, 0.9),
    },
    { rates: ['ar'] },
  ),
  {
    name: 'Pluck for long, high and low',
    seconds: 0.5,
    signals: ({ sound }) =>
      [
        [0, 2, 0.5],
        [0.00014, 2, 0.1],
        [0.0023, -4, -0.3],
        [0.02, 9, 0.95],
        [1, 1, 0],
      ].map((settings) => ar('Pluck', sound(), 1, 0.02, settings)),
  },
  everyRate(
    'PitchShift',
    {
      in: sound(),
      window: 0.008,
      ratio: sweep(-0.5, 4.5).only('const', 'kr'),
      pitchDispersion: sweep(0, 0.5).only('const', 'kr'),
      timeDispersion: sweep(0, 0.01).only('const', 'kr'),
    },
    { rates: ['ar'], seed: 3 },
  ),
  {
    name: 'PitchShift for long, with windows large and small',
    seconds: 0.7,
    seed: 4,
    signals: ({ sound }) =>
      [
        [0.2, 1.4983, 0, 0],
        [0.1, 0.61, 0.1, 0.05],
        [0, 2, 0, 0],
        [0.05, 1, 0, 0],
        [0.09, 2.7, 0.3, 0.07],
      ].map((settings) => ar('PitchShift', sound(), settings)),
  },
  {
    name: 'Pluck with a delay that reaches back before its start now and then',
    blockSize: 8,
    signals: ({ sound, trigger }) =>
      ar('Pluck', sound(), trigger('ar'), 0.01, sound('kr').madd(0.0015, 0.0025), 0.02, 0.6),
  },
] satisfies Family;
