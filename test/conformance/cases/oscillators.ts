import { ar, everyRate, kr, sweep, trigger, type Family } from '../index.js';

const AWKWARD_FREQUENCIES = [27.5, 55.01, 100, 261.6256, 441, 1000, 3799.7, 12345.678];

/** Steady tones, for long enough that a phase step wrong in its last bit would show. */
const inTune = (name: string, ...rest: number[]) => ({
  name: `${name} stays in tune`,
  seconds: 3,
  signals: () => [
    AWKWARD_FREQUENCIES.map((freq) => ar(name, freq, ...rest)),
    [0.1, 3, 7.77].map((freq) => kr(name, freq, ...rest)),
  ],
});

/** One case with a signal for each list of inputs, at both rates. */
const withInputs = (name: string, label: string, lists: number[][]) => ({
  name: `${name} ${label}`,
  signals: () => [ar, kr].map((rate) => lists.map((inputs) => rate(name, ...inputs))),
});

const EXTREME_FREQUENCIES = [0, -130, 375, 12000, 30000, 50000];
const PHASES = [-2.5, -1, -0.25, 0, 0.5, 1, 1.5, 2, 3, 3.5, 4, 9.25];

const lowFrequency = (name: string, ...rest: number[]) => [
  inTune(name, 0, ...rest),
  withInputs(
    name,
    'at extreme frequencies',
    EXTREME_FREQUENCIES.map((freq) => [freq, 0.25, ...rest]),
  ),
  withInputs(
    name,
    'from any phase',
    PHASES.map((phase) => [110, phase, ...rest]),
  ),
  {
    name: `${name} through zero frequency`,
    signals: ({ sweep }) => [
      ar(name, sweep('ar', -300, 900), 0, ...rest),
      ar(name, sweep('kr', -300, 900), 0, ...rest),
      kr(name, sweep('kr', -100, 200), 0, ...rest),
    ],
  },
];

export default [
  everyRate('SinOsc', { freq: sweep(100, 900), phase: sweep(-3, 3) }),
  inTune('SinOsc', 1),
  withInputs('SinOsc', 'at extremes', [
    [0, 1],
    [-440, 0],
    [30000, 0],
    [100, 25],
    [100, 26],
    [100, -100],
  ]),
  {
    name: 'SinOsc stays in tune under modulation',
    seconds: 3,
    signals: ({ sweep }) => [
      AWKWARD_FREQUENCIES.map((freq) => ar('SinOsc', freq, ar('SinOsc', 3 * freq, 0))),
      ar('SinOsc', sweep('ar', 100, 5000), 0),
      ar('SinOsc', 440, sweep('kr', -6, 6)),
      ar('SinOsc', kr('SinOsc', 5, 0).madd(300, 2000), 0),
    ],
  },

  everyRate('Saw', { freq: sweep(40, 300) }),
  everyRate('Pulse', { freq: sweep(40, 300), width: sweep(0.1, 0.9) }),
  everyRate('Blip', { freq: sweep(40, 170), numharm: sweep(0, 200) }),
  inTune('Saw'),
  inTune('Pulse', 0.4),
  inTune('Blip', 30),
  withInputs('Saw', 'at extreme frequencies', [[0], [-130], [0.5], [5], [370]]),
  withInputs('Pulse', 'at extremes', [
    [-130, 0.5],
    [5, 0.01],
    [100, 0],
    [100, 1],
    [100, 1.3],
    [100, -0.2],
  ]),
  withInputs('Blip', 'at extremes', [
    [0, 10],
    [-130, 10],
    [100, 0],
    [100, -3],
    [30000, 5],
    [3, 5000],
  ]),

  ['LFSaw', 'LFTri', 'LFPar', 'LFCub'].map((name) => [
    everyRate(name, { freq: sweep(50, 300), iphase: 0.3 }),
    lowFrequency(name),
  ]),
  ['LFPulse', 'VarSaw'].map((name) => [
    everyRate(name, { freq: sweep(50, 300), iphase: 0.1, width: sweep(0.2, 0.9) }),
    lowFrequency(name, 0.3),
    withInputs(
      name,
      'at extreme widths',
      [-1, 0, 0.5, 1, 2].map((width) => [170, 0, width]),
    ),
  ]),
  everyRate('SyncSaw', { syncFreq: sweep(50, 200), sawFreq: sweep(100, 700) }),
  inTune('SyncSaw', 617),
  withInputs('SyncSaw', 'at extremes', [
    [0, 100],
    [100, 0],
    [-100, 300],
    [100, -300],
    [300, 100],
  ]),

  everyRate('Impulse', { freq: sweep(50, 300), phase: sweep(0, 1.5) }),
  lowFrequency('Impulse'),
  withInputs('Impulse', 'once, and backwards', [
    [0, 0],
    [0, 1],
    [-100, 0],
    [-1000, 0.5],
    [-60000, 0],
  ]),

  everyRate('SinOscFB', { freq: sweep(100, 900).only('const', 'kr'), feedback: sweep(0, 1.5) }),
  inTune('SinOscFB', 1),
  withInputs('SinOscFB', 'in chaos', [
    [440, 3],
    [440, -10],
    [-100, 20],
  ]),
  everyRate(
    'Formant',
    {
      fundfreq: sweep(100, 400).only('const', 'kr'),
      formfreq: sweep(500, 3000).only('const', 'kr'),
      bwfreq: sweep(50, 900),
    },
    { rates: ['ar'] },
  ),
  {
    name: 'Formant for long, and at extremes',
    seconds: 1,
    signals: () =>
      [
        [110.3, 1760, 880],
        [0, 900, 200],
        [-100, 900, 200],
        [200, -900, 0],
        [0.01, 3, 2],
        [9000, 30000, 20000],
      ].map((inputs) => ar('Formant', ...inputs)),
  },

  everyRate('LFGauss', {
    duration: sweep(0.005, 0.02),
    width: sweep(0.1, 0.6),
    iphase: sweep(-0.3, 0.3).only('const', 'kr'),
    loop: 1,
    doneAction: 0,
  }),
  withInputs('LFGauss', 'at extremes', [
    [0.02, 0.4, 0, 0, 0],
    [-0.02, 1, 0, 1, 0],
    [0.02, -0.2, 1.5, 1, 0],
    [0.01, 0.3, -5, 1, 0],
    [0, 0.3, 0, 1, 0],
  ]),
  Object.entries({ ar, kr }).map(([label, rate]) => ({
    name: `LFGauss.${label} frees its synth`,
    signals: () => rate('LFGauss', 0.0301, 0.5, 0, 0, 2),
  })),

  everyRate(
    'Vibrato',
    {
      freq: sweep(0.5, 1).only('own'),
      rate: sweep(60, 150).only('const', 'kr'),
      depth: sweep(0.2, 0.9).only('const', 'kr'),
      delay: 0.003,
      onset: 0.004,
      rateVariation: 0.3,
      depthVariation: 0.5,
      iphase: 0.3,
      trig: trigger(0).only('const', 'kr'),
    },
    { seed: 1 },
  ),
  Object.entries({ ar, kr }).map(([label, rate]) => ({
    name: `Vibrato.${label} for long, and at extremes`,
    seconds: 1,
    seed: 2,
    signals: ({ sweep }) =>
      [
        [6, 0.5, 0, 0, 0.04, 0.1, 0, 0],
        [20, 0.5, 0.1, 0.5, 1, 1, -1.2, 1],
        [0, 0.5, -1, 0, 0, 0, 0.4, 0],
      ].map((inputs) => rate('Vibrato', sweep(label as 'ar' | 'kr', 1, 2), ...inputs)),
  })),
] satisfies Family;
