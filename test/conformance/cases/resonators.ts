import { ar, everyRate, kr, sound, sweep, type Family } from '../index.js';

/** Frequency, amplitude, and phase or ring time, for each of so many partials. */
const partials = (count: number, third: (index: number) => number) =>
  Array.from({ length: count }, (_, i) => [61.7 * (i + 1) ** 1.3, 1 / (i + 1), third(i)]).flat();
const phases = (count: number) => partials(count, (i) => (i % 3) * 1.1);
const ringTimes = (count: number) => partials(count, (i) => 2 / (i + 1));
const COUNTS = [1, 3, 4, 5, 11, 16, 17, 45];

export default [
  everyRate('FSinOsc', { freq: sweep(100, 300), iphase: 0.7 }),
  {
    name: 'FSinOsc stays in tune',
    seconds: 2,
    signals: () => [
      [0, 27.5, -440, 3799.7, 30000].map((freq) => ar('FSinOsc', freq, 1)),
      kr('FSinOsc', 3, 0),
    ],
  },
  everyRate(
    'PSinGrain',
    { freq: sweep(300, 900).only('const', 'kr'), dur: 0.0301, amp: 0.5 },
    { rates: ['ar'] },
  ),
  {
    name: 'PSinGrain frees its synth, unless it has no length',
    firstSample: false,
    seconds: 1,
    signals: ({ sound }) => [sound(), [0.9, 5, 0, -1].map((dur) => ar('PSinGrain', 55.3, dur, 1))],
  },

  everyRate(
    'Klang',
    { freqscale: sweep(1, 2).only('ir'), freqoffset: 10, partials: phases(6) },
    { rates: ['ar'] },
  ),
  {
    name: 'Klang of any size',
    seconds: 1,
    signals: () => COUNTS.map((count) => ar('Klang', 1, 0, phases(count))),
  },
  everyRate(
    'Klank',
    {
      in: sound(),
      freqscale: sweep(1, 2).only('const', 'kr'),
      freqoffset: 10,
      decayscale: 0.5,
      partials: ringTimes(6),
    },
    { rates: ['ar'] },
  ),
  {
    name: 'Klank of any size',
    seconds: 1,
    signals: () => COUNTS.map((count) => ar('Klank', ar('Impulse', 3, 0), 1, 0, 1, ringTimes(count))),
  },
  {
    name: 'Klank at extremes',
    signals: ({ sound }) =>
      [
        [440, 1, 0],
        [0, 1, 1],
        [-440, 1, 1],
        [30000, 1, 1],
        [440, 1, -1],
        [440, 1, 1e9],
      ].map((partial) => ar('Klank', sound(), 1, 0, 1, partial)),
  },
] satisfies Family;
