import { ar, everyRate, kr, sweep, trigger, type Family } from '../index.js';

const SCALE = [0, 2, 3.5, 5, 7, 8, 11];
const scale = { buffers: { table: { frames: SCALE.length, samples: (index) => SCALE[index] } } };
const curve = { buffers: { table: { frames: 64, samples: (index) => ((index * 7) % 11) / 8 - 0.5 } } };
const bufnum = ({ buffers }) => buffers.table;
const READERS = ['Index', 'IndexL', 'WrapIndex', 'FoldIndex', 'IndexInBetween'];

export default [
  [3, 7].map((count) => [
    everyRate(
      'Select',
      {
        which: sweep(-1, count + 1),
        array: ({ sweep }) => Array.from({ length: count }, (_, i) => sweep('ar', i, i + 1)),
      },
      { label: `of ${count}`, otherClocks: count > 3 },
    ),
    {
      name: `Select of ${count} constants`,
      signals: ({ sweep }) =>
        [sweep('kr', -1, count + 1), -1e10, 0.99, 1, 1e9, 1e10].map((which) =>
          kr('Select', which, ...Array.from({ length: count }, (_, i) => i + 1)),
        ),
    },
  ]),

  READERS.map((name) =>
    everyRate(name, { bufnum, in: sweep(-16, 23, 4.3) }, { ...scale, otherClocks: false }),
  ),
  everyRate('Shaper', { bufnum, in: sweep(-1.2, 1.2) }, curve),
  everyRate('DegreeToKey', { bufnum, in: sweep(-5.9, 23), octave: sweep(12, 20).only('const', 'kr') }, scale),
  {
    name: 'DetectIndex of values that come and go',
    ...scale,
    signals: (scope) => {
      const steps = (rate) => scope.sweep(rate, -1, 12).round(0.5);
      return [
        ar('DetectIndex', bufnum(scope), steps('ar')),
        ar('DetectIndex', bufnum(scope), steps('kr')),
        kr('DetectIndex', bufnum(scope), steps('kr')),
      ];
    },
  },
  [...READERS, 'DetectIndex', 'Shaper', 'DegreeToKey'].map((name) => ({
    name: `${name} at extremes, and as its table changes`,
    buffers: { ...scale.buffers, pair: { frames: 1, channels: 2, samples: (index) => index + 1 } },
    signals: ({ buffers }) =>
      Object.values(buffers).map((buffer) =>
        [-1e6 - 1, -0.5, 0, 1, 2, 6, 7, 1e6].map((x) =>
          kr(name, buffer, x, name === 'DegreeToKey' ? 12 : []),
        ),
      ),
    commands: ({ buffers }) => [[0.02, ['/b_setn', buffers.table, 0, 3, 0.25, 0.5, 2.5]]],
  })),

  everyRate(
    'TWindex',
    { trig: trigger(), normalize: 1, weights: ({ sweep }) => [1, sweep('kr', 0, 2), 0, 3] },
    { seed: 1 },
  ),
  {
    name: 'TWindex with weights that fall short',
    seed: 2,
    seconds: 0.2,
    signals: ({ trigger }) => [
      ar('TWindex', trigger('ar'), 0, 0.2, 0.3),
      kr('TWindex', trigger('kr'), 0, 0.2, 0.3),
      kr('TWindex', 0, 1, 0, 1, 1),
    ],
  },
] satisfies Family;
