import { ar, everyRate, sweep, type Family } from '../index.js';

interface ChaoticMap {
  letters: string;
  /** A parameter's default, and a value to move it towards. */
  parameters: [number, number][];
  start: number[];
  /** Parameters that send it to infinity, or out of its usual range. */
  extremes: number[][];
  /** For a map with sines: parameters that make it chaotic. Its other cases are tame. */
  wild?: number[][];
}

const MAPS: Record<string, ChaoticMap> = {
  Quad: {
    letters: 'NLC',
    parameters: [
      [1, 1.1],
      [-1, -0.9],
      [-0.75, -0.95],
    ],
    start: [0.1],
    extremes: [
      [-3.9, 3.9, 0],
      [2, 2, 2],
      [0, 0, 0.5],
    ],
  },
  Cusp: {
    letters: 'NL',
    parameters: [
      [1, 0.9],
      [1.9, 1.8],
    ],
    start: [0.1],
    extremes: [
      [0.5, 0],
      [-4, 30],
    ],
  },
  Gbman: { letters: 'NL', parameters: [], start: [1.2, 2.1], extremes: [] },
  Henon: {
    letters: 'NLC',
    parameters: [
      [1.4, 1.1],
      [0.3, 0.1],
    ],
    start: [0.1, 0.3],
    extremes: [
      [2, 0.5],
      [0, 0],
      [1.45, 0.3],
    ],
  },
  LinCong: {
    letters: 'NLC',
    parameters: [
      [1.1, 7],
      [0.13, 0.4],
      [1, 2],
    ],
    start: [0.2],
    extremes: [
      [-30.1, 0.3, 1],
      [1.1, 0.13, 0],
      [1.1, 0.13, -2],
    ],
  },
  Lorenz: {
    letters: 'L',
    parameters: [
      [10, 12],
      [28, 35],
      [2.667, 2],
      [0.05, 0.02],
    ],
    start: [0.1, 0.2, 0.3],
    extremes: [
      [10, 28, 2.667, 0],
      [10, 28, 2.667, 0.5],
    ],
  },
  Latoocarfian: {
    letters: 'NLC',
    parameters: [
      [1, 0.7],
      [1.2, 0.8],
      [0.5, 0.3],
      [0.5, 0.2],
    ],
    start: [0.5, 0.4],
    extremes: [[0, -0.01, 9, 9]],
    wild: [
      [1, 3, 0.5, 0.5],
      [0, -1, 9, 9],
    ],
  },
  Standard: { letters: 'NL', parameters: [[0.3, 0.31]], start: [2.5, 0.1], extremes: [[0]], wild: [[4]] },
  FBSine: {
    letters: 'NLC',
    parameters: [
      [1, 3],
      [0.1, 0.7],
      [1.1, 1.4],
      [0.5, 0.9],
    ],
    start: [0.1, 0.2],
    extremes: [
      [1, 0.1, -9.3, -20],
      [100, 0, 50, 3],
    ],
    wild: [[1, 4, 1.1, 0.5]],
  },
};

function casesOf(name: string, { parameters, start, extremes, wild }: ChaoticMap): Family {
  const usual = parameters.map(([value]) => value);
  return [
    everyRate(
      name,
      {
        freq: sweep(500, 9000).only('const', 'kr'),
        parameters: ({ sweep }) => parameters.map(([from, to]) => sweep('kr', from, to)),
        start,
      },
      { rates: ['ar'] },
    ),
    {
      name: `${name} at extreme frequencies, for long`,
      seconds: 0.3,
      signals: ({ sweep }) =>
        [0, -5, 7, 22050, 48000, 1e6, sweep('ar', 0, 60000)].map((freq) => ar(name, freq, usual, start)),
    },
    {
      name: `${name} with a moving start`,
      signals: ({ sweep, gate }) =>
        start.flatMap((_, moved) =>
          [gate('kr').mul(0.1), sweep('ar', 0, 0.1)].map((shift) =>
            ar(
              name,
              2100,
              usual,
              start.map((it, i) => (i === moved ? shift.add(it) : it)),
            ),
          ),
        ),
    },
    extremes.length === 0
      ? []
      : {
          name: `${name} with extreme parameters, and back from them`,
          signals: ({ gate }) =>
            extremes.flatMap((values) => [
              ar(name, 5000, values, start),
              ar(
                name,
                5000,
                values.map((it, i) => gate('kr').madd(it - usual[i], usual[i])),
                start,
              ),
            ]),
        },
    wild
      ? {
          name: `${name} in chaos`,
          seconds: 0.5,
          chaos: { opening: 40 },
          signals: () => wild.map((values) => ar(name, 22050, values, start)),
        }
      : [],
  ].flat();
}

export default Object.entries(MAPS).flatMap(([stem, map]) =>
  [...map.letters].flatMap((letter) => casesOf(stem + letter, map)),
) satisfies Family;
