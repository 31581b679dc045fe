import { ar, controls, dr, everyRate, ir, kr, sound, sweep, trigger, ugen, type Family } from '../index.js';

const seed = 1956;
const COLOURS = ['WhiteNoise', 'ClipNoise', 'GrayNoise', 'BrownNoise', 'PinkNoise'];
const LF = ['LFNoise0', 'LFNoise1', 'LFNoise2', 'LFClipNoise'];
const LFD = ['LFDNoise0', 'LFDNoise1', 'LFDNoise3', 'LFDClipNoise'];
const TRIGGERED = ['TRand', 'TExpRand', 'TIRand'];
const RANGES = [
  [0.5, 20],
  [20, 0.5],
  [-7.7, -2.2],
  [3, 3],
  [-4.5, 4.5],
  [0, 1],
  [1, 1e6],
];
/** Shows that the units before it drew as many numbers as scsynth's. */
const witness = () => kr('WhiteNoise');

export default [
  COLOURS.flatMap((name) => everyRate(name, {}, { seed })),
  [16, 32, 64, 512].map((blockSize) => ({
    name: `${COLOURS.join(', ')} and Dust on one generator, in blocks of ${blockSize}`,
    seed,
    blockSize,
    seconds: 0.5,
    signals: () => [...COLOURS.flatMap((name) => [ar(name), kr(name)]), ar('Dust', 900)],
  })),

  ['Dust', 'Dust2'].flatMap((name) => everyRate(name, { density: sweep(300, 2000) }, { seed })),
  {
    name: 'Dust and Dust2 at extreme densities',
    seed,
    signals: () =>
      ['Dust', 'Dust2'].flatMap((name) => [0, -5, 48000, 1e6].map((density) => ar(name, density))),
  },

  LF.flatMap((name) => everyRate(name, { freq: sweep(60, 900) }, { seed })),
  LFD.flatMap((name) => everyRate(name, { freq: sweep(60, 900) }, { seed })),
  [...LF, ...LFD].map((name) => ({
    name: `${name} at extreme frequencies, for long`,
    seed,
    seconds: 1,
    signals: () =>
      [0, -300, 0.1, 3, 500, 20000, 48000, 130000].flatMap((freq) => [ar(name, freq), kr(name, freq)]),
  })),

  ['Rand', 'ExpRand', 'IRand'].map((name) => ({
    name: `${name} in several ranges`,
    seed,
    signals: ({ sweep }) => [
      ...RANGES.map((range) => ir(name, range)),
      ir(name, controls({ low: 2 }).low, sweep('ar', 30, 90)),
      witness(),
    ],
  })),
  ['LinRand', 'NRand'].map((name) => ({
    name: `${name} of several kinds`,
    seed,
    signals: () => [
      ...[-1, 0, 0.5, 1, 2.7, 100].flatMap((n) => [ir(name, 1, 9, n), ir(name, 4, -4, n)]),
      witness(),
    ],
  })),
  TRIGGERED.flatMap((name) => [
    ...everyRate(
      name,
      { low: sweep(1, 9).only('const', 'kr'), high: sweep(20, 90), trig: trigger().only('own') },
      { seed, otherClocks: false },
    ),
    ...everyRate(
      name,
      { low: sweep(1, 9).only('own'), high: sweep(20, 90).only('own'), trig: trigger().only('own') },
      { seed, label: 'moving' },
    ),
    {
      name: `${name} in several ranges, with long triggers`,
      seed,
      signals: ({ sound, trigger }) => [
        ...RANGES.map((range) => ar(name, range, sound())),
        kr(name, 1, 99, 1),
        kr(name, 1, 99, trigger('ar')),
        witness(),
      ],
    },
  ]),
  everyRate('CoinGate', { probability: sweep(0.2, 0.9), trig: sound() }, { seed }),
  {
    name: 'CoinGate never and always',
    seed,
    signals: ({ sound }) => [
      ...[-1, 0, 1, 2].map((probability) => ar('CoinGate', probability, sound())),
      witness(),
    ],
  },

  everyRate(
    'RandSeed',
    { trig: trigger().only('own'), seed: sweep(-1000, 1000) },
    { seed, observe: () => ar('WhiteNoise') },
  ),
  {
    name: 'RandSeed with extreme seeds',
    seed,
    signals: () =>
      [0, -1, 0.9, 2e9, 1e10, -1e10].map((value) => (ir('RandSeed', 1, value), ir('Rand', 0, 1))),
  },
  ...(['ar', 'kr'] as const).map((rate) => ({
    name: `RandSeed.${rate} with a stream of seeds`,
    seed,
    signals: ({ sound }) => (
      ugen(rate, 'RandSeed', sound(rate), dr('Dseq', 1000, 5, 6, 7)),
      ar('WhiteNoise')
    ),
  })),
  {
    name: 'RandID out of range',
    seed,
    signals: () => [-1, 1e6].map((id) => (kr('RandID', id), witness())),
  },

  everyRate('Crackle', { chaos: sweep(1, 1.95) }, { seed }),
  {
    name: 'Crackle for long',
    seed,
    seconds: 1,
    signals: () => [0, 1, 1.5, 1.99, 2.02, -1].map((chaos) => ar('Crackle', chaos)),
  },
  everyRate('Logistic', { r: sweep(3, 3.99), freq: sweep(200, 3000), initial: 0.3 }),
  {
    name: 'Logistic at extreme frequencies, for long',
    seconds: 0.5,
    signals: () =>
      [0, -1, 1000, 47999, 48000, 1e6].flatMap((freq) =>
        [ar, kr].map((at) => at('Logistic', 3.9, freq, 0.4)),
      ),
  },
  everyRate('Hasher', { in: sound() }),
  everyRate('MantissaMask', { in: sound(), bits: sweep(0, 8) }),
  {
    name: 'MantissaMask of too few and too many bits',
    signals: ({ sound }) => [-8, -3, 0, 23, 24, 40].map((bits) => ar('MantissaMask', sound(), bits)),
  },
] satisfies Family;
