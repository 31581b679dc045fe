import { ar, everyRate, kr, sweep, type Family } from '../index.js';

/** One cycle of two harmonics, in wavetable format. */
const wavetable = (frames: number, harmonic: number) => {
  const wave = (entry: number) => {
    const angle = (4 * Math.PI * entry) / frames;
    return Math.round(4096 * (Math.sin(angle + 1) + Math.cos(harmonic * angle))) / 8192;
  };
  const samples = (index: number) => {
    const [from, to] = [wave(index >> 1), wave((index >> 1) + 1)];
    return index % 2 === 0 ? 2 * from - to : to - from;
  };
  return { frames, samples };
};

const one = { buffers: { wave: wavetable(512, 3) } };
const bufnum = ({ buffers }) => buffers.wave;
const row = {
  buffers: Object.fromEntries(
    ['wave', 'b', 'c', 'd', 'e', 'f'].map((name, i) => [name, wavetable(256, i + 2)]),
  ),
};
/** Buffer numbers differ between copies. Few bits of fraction make the sum exact for all. */
const position = (first, offset) => offset.round(1 / 64).add(first);
const bufpos = ({ buffers, sweep }) => position(buffers.wave, sweep('kr', 0, 3.5));

export default [
  ['Osc', 'OscN'].map((name) =>
    everyRate(name, { bufnum, freq: sweep(-100, 700), phase: sweep(-3, 3) }, one),
  ),
  everyRate(
    'COsc',
    { bufnum, freq: sweep(-100, 700).only('const', 'kr'), beats: sweep(0, 30).only('const', 'kr') },
    one,
  ),
  everyRate('VOsc', { bufpos, freq: sweep(-100, 700), phase: sweep(-3, 3) }, row),
  everyRate('VOsc3', { bufpos, freq1: sweep(100, 700).only('const', 'kr'), freq2: 331, freq3: -57 }, row),
  {
    name: 'VOsc and VOsc3 leaping over buffers, and into an empty one',
    buffers: { ...row.buffers, short: wavetable(64, 2) },
    signals: ({ buffers, gate }) =>
      [4.25, 5.5].map((leap) => {
        const bufpos = gate('kr').madd(-leap, leap).add(buffers.wave);
        return [ar('VOsc', bufpos, 440, 0), ar('VOsc3', bufpos, 440, 550, 660)];
      }),
  },
  ['Osc', 'OscN', 'COsc'].map((name) => [
    {
      name: `${name} stays in tune`,
      seconds: 2,
      ...one,
      signals: (scope) => [27.5, 441, 3799.7].map((freq) => ar(name, bufnum(scope), freq, 1)),
    },
    {
      name: `${name} on tables of every size`,
      buffers: {
        wave: wavetable(512, 3),
        small: wavetable(8, 2),
        uneven: wavetable(300, 2),
        largest: { frames: 131072, gen: ['sine1', 7, 1] },
        tooLarge: { frames: 262144, gen: ['sine1', 7, 1] },
      },
      signals: ({ buffers, gate }) => [
        Object.values(buffers).flatMap((buffer) => [ar(name, buffer, 440, 0), kr(name, buffer, 40, 0)]),
        ar(name, gate('kr').add(buffers.wave), 440, 0),
      ],
    },
  ]),
] satisfies Family;
