// Filters at the ends of their ranges, and for long enough that errors in their feedback would add up.
import { ar, controls, kr, type Family } from '../index.js';

/** One case for each filter, with one signal for each row of parameters. */
const settings = (names: string, what: string, rows: number[][], options = {}) =>
  names.split(' ').map((name) => ({
    name: `${name} ${what}`,
    signals({ sound }) {
      const input = sound();
      return rows.map((row) => ar(name, input, ...row));
    },
    ...options,
  }));

const LONG = { seconds: 1 };
const B_SERIES = 'BLowPass BHiPass BAllPass BBandPass BBandStop';

export default [
  settings('LPF HPF', 'from 0 Hz to past Nyquist', [[0], [1], [23990], [30000], [-100]]),
  settings(`RLPF RHPF BPF BRF Resonz ${B_SERIES}`, 'at extreme settings', [
    [0, 1],
    [440, 0],
    [-440, 1],
    [23000, 0.5],
    [30000, 0.1],
    [8000, 4],
    [440, -0.1],
  ]),
  settings(
    `RLPF RHPF BPF BRF Resonz ${B_SERIES}`,
    'narrow, for long',
    [
      [30.1, 0.001],
      [331.3, 0.001],
      [15001.7, 0.001],
    ],
    LONG,
  ),
  settings('MidEQ BPeakEQ BLowShelf BHiShelf', 'at extreme settings', [
    [20, 1, 40],
    [2000, 0.01, -90],
    [0, 1, 6],
    [23000, 0.3, 6],
    [500, 0, 6],
  ]),
  settings(
    'Ringz',
    'from no decay to endless, for long',
    [
      [331.3, 0],
      [331.3, 20],
      [9001.7, Infinity],
      [440, -5],
      [0, 1],
    ],
    LONG,
  ),
  settings(
    'Formlet',
    'for long',
    [
      [331.3, 0, 20],
      [9001.7, 5, 5.1],
      [440, 1, 1],
    ],
    LONG,
  ),
  settings(
    'TwoPole TwoZero APF',
    'near the unit circle, for long',
    [
      [331.3, 0.9999],
      [9001.7, 0],
      [0, -0.9],
    ],
    LONG,
  ),
  settings(
    'MoogFF',
    'up to oscillation, for long',
    [
      [1000.3, 4, 0],
      [30, 3.9, 0],
      [-100, 2, 0],
      [23000, 1, 0],
      [30000, 2, 0],
    ],
    LONG,
  ),
  settings('OnePole OneZero LeakDC Integrator', 'at the ends of the range', [[-1], [0], [1], [0.99999]]),
  settings('Decay Lag Lag2 Lag3', 'from no time to endless', [[0], [1e-6], [100], [Infinity], [-1]]),
  settings('Decay2 LagUD Lag2UD Lag3UD Amplitude', 'from no time to long', [
    [0, 0],
    [0, 10],
    [10, 0],
    [1, 1],
  ]),
  settings('Slew', 'with zero, negative and endless speeds', [
    [0, 0],
    [0, 100],
    [-10, 100],
    [-100, 10],
    [Infinity, Infinity],
  ]),
  settings('Ramp', 'with short and long lines', [[2.5 / 48000], [10]]),
  settings('Normalizer Limiter', 'with short windows and odd levels', [
    [0.5, 1e-5],
    [0.5, 0.0001],
    [0, 0.002],
    [-0.5, 0.002],
    [2, 0.01],
  ]),
  settings(
    'FreqShift',
    'for long',
    [
      [0, 0],
      [1234.5, 1],
      [-30000, 0],
    ],
    LONG,
  ),
  {
    name: 'Normalizer and Limiter out of silence, for long',
    seconds: 0.5,
    signals({ sound, gate }) {
      const bursts = gate('ar').mul(sound());
      return ['Normalizer', 'Limiter'].map((name) =>
        [0.001, 0.004, 0.1].map((dur) => ar(name, bursts, 0.3, dur)),
      );
    },
  },
  {
    name: 'Compander as gate, expander and limiter, through silence',
    signals({ sound, gate }) {
      const [input, control] = [sound(), gate('ar').mul(0.8)];
      return [
        [0.5, 10, 1],
        [0.5, 0.1, 1],
        [0.5, 1, 0],
        [0, 1, 0.5],
        [0.5, 1, 2],
      ].map((row) => [0, 0.01].map((time) => ar('Compander', input, control, ...row, time, time)));
    },
  },
  {
    name: 'Median of every kind of length, with repeated values',
    signals({ sound, gate }) {
      const input = sound().mul(gate('ar'));
      return [1, 2, 3, 4, 15, 16, 31, 40].map((length) => ar('Median', length, input));
    },
  },
  {
    name: 'Lag, LagUD and VarLag when their times jump to and from zero',
    signals({ gate }) {
      const [{ time }, input] = [controls({ time: 0 }), gate('kr')];
      return [
        kr('Lag', input, time),
        kr('LagUD', input, time, 0.01),
        kr('VarLag', input, time, 0),
        ar('VarLag', input, time, 0),
      ];
    },
    seconds: 0.1,
    commands: ({ node }) => [
      [0.01, ['/n_set', node, 'time', 0.01]],
      [0.05, ['/n_set', node, 'time', 0]],
    ],
  },
  {
    name: 'RLPF, LPF, BPF and BLowPass recover from impossible settings',
    signals({ sound }) {
      const [{ freq }, input] = [controls({ freq: 440 }), sound()];
      return [
        ar('RLPF', input, freq, 0.5),
        ar('LPF', input, freq),
        ar('BPF', input, freq, 1),
        ar('BLowPass', input, freq, 1),
      ];
    },
    commands: ({ node }) => [
      [0.01, ['/n_set', node, 'freq', 0]],
      [0.02, ['/n_set', node, 'freq', 800]],
    ],
  },
  ...[0, 0.002, 0.02].map((time) => ({
    name: `DetectSilence frees its synth after ${time} s`,
    signals: ({ sound, gate }) => [sound(), ar('DetectSilence', gate('ar'), 0.1, time, 2)],
  })),
  {
    name: 'DetectSilence waits for a first sound',
    signals: ({ sound, gate }) => [sound(), ar('DetectSilence', gate('ar').madd(-1, 1), 0.1, 0.001, 2)],
  },
] satisfies Family;
