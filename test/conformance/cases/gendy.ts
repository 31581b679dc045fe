import { ar, everyRate, kr, sweep, type Family, type Input } from '../index.js';

const seed = 1991;
const moving = (low: number, high: number) => sweep(low, high).only('kr', 'const');
const GENDYS = {
  Gendy1: { freqs: [440, 660], more: [] },
  Gendy2: { freqs: [440, 660], more: [1.17, 0.31] },
  Gendy3: { freqs: [440], more: [] },
};

export default Object.entries(GENDYS).flatMap(([name, usual]) => {
  const gendy = ({
    dist = [1, 1] as Input[],
    shape = 1,
    freqs = usual.freqs,
    scale = 0.5,
    capacity = 12,
    used = 12 as Input,
    more = usual.more as Input[],
  }) => ar(name, dist, shape, shape, freqs, scale, scale, capacity, used, more);
  const each = <T>(
    title: string,
    values: T[],
    make: (value: T) => ReturnType<typeof ar>,
    seconds = 0.05,
  ) => ({
    name: `${name} ${title}`,
    seed,
    seconds,
    signals: () => [...values.map(make), kr('WhiteNoise')],
  });
  return [
    ...everyRate(
      name,
      {
        ampDist: 0,
        durDist: 0,
        shapes: [1, 1],
        freq: sweep(20, 50),
        maxFreq: usual.freqs.slice(1).map(() => 60),
        ampScale: moving(0.1, 0.9),
        durScale: ({ sweep }) => sweep('kr', 0.1, 0.9),
        capacity: 7,
        used: ({ sweep }) => sweep('kr', 0, 9),
        more: usual.more,
      },
      { seed, seconds: 0.15 },
    ),
    // Gendy2's feedback would magnify the last bit of a tangent, a logarithm or a sine, so here noise takes its place.
    ...[-1, 0, 1, 2, 3, 4, 5, 6, 7].map((dist) =>
      each(`with distribution ${dist}`, [0, 0.01, 0.4, 1, 2], (shape) =>
        gendy({
          dist: [dist, dist],
          shape,
          more: usual.more.map((_, i) => (i === 0 ? 0 : kr('WhiteNoise'))),
        }),
      ),
    ),
    each('with even strides, for long', [{ dist: [0, 0] }], gendy, 1),
    {
      name: `${name} by default, for long`,
      seed,
      seconds: 1,
      chaos: name === 'Gendy2' ? { opening: 2000 } : undefined,
      signals: () => gendy({}),
    },
    each('at extreme frequencies', [0, -100, 5000, 40000], (freq) =>
      gendy({ dist: [0, 0], freqs: usual.freqs.map(() => freq) }),
    ),
    each('with extreme strides', [0, -1, 1, 3, 10], (scale) => gendy({ dist: [0, 0], scale })),
    each('with few and many corners', [-1, 0, 1, 2, 100, 3000], (capacity) =>
      gendy({ dist: [0, 0], freqs: usual.freqs.map(() => 50), capacity, used: capacity }),
    ),
  ];
}) satisfies Family;
