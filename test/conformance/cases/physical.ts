import { ar, everyRate, kr, sound, sweep, type Family } from '../index.js';

const seed = 1687;
const slow = (low: number, high: number) => sweep(low, high).only('const', 'kr');

export default [
  everyRate('Spring', { in: sound(), spring: sweep(5, 900), damp: slow(0.001, 0.1) }),
  {
    name: 'Spring at its limits, for long',
    seconds: 1,
    signals: ({ gate }) =>
      [
        [1, 0],
        [400, 0],
        [0, 0.1],
        [40000, 0.001],
        [100, 1],
        [-0.001, 0],
        [100, -0.0001],
      ].map((it) => ar('Spring', gate('ar'), it)),
  },
  ['Ball', 'TBall'].flatMap((name) => [
    ...everyRate(name, { in: sound(), g: sweep(5, 60), damp: slow(0.05, 0.5), friction: 0.001 }, { seed }),
    {
      name: `${name} dropped until it rests`,
      seed,
      seconds: 1,
      signals: ({ gate, sweep }) => [
        ...[
          [1, 0, 0.01],
          [10, 0.1, 0.01],
          [10, 0.3, 0],
          [0.1, 0.5, 0.1],
          [0, 0, 0.01],
          [-1, 0, 0.01],
          [300, 1, 0.001],
        ].flatMap((it) => [ar(name, gate('ar'), it), kr(name, gate('kr').mul(5), it)]),
        ar(name, sweep('ar', 0, 1), 3, 0.1, sweep('kr', 0, 0.05)),
        kr('WhiteNoise'),
      ],
    },
  ]),
] satisfies Family;
