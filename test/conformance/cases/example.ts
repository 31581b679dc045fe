// One case for each of the harness's features, on UGens that every other family relies on.
import { ar, controls, everyRate, ir, kr, sound, sweep, type Family } from '../index.js';

export default [
  {
    name: 'sources through In, A2K, MulAdd and K2A',
    signals: ({ sound, sweep, trigger, gate }) =>
      (['ar', 'kr', 'ir'] as const).map((rate) => [
        sound(rate),
        sweep(rate, 2, 5),
        trigger(rate),
        gate(rate),
      ]),
  },
  everyRate(
    'Pan2',
    { in: sound(), pos: sweep(-1, 1), level: 0.5 },
    { outputs: 2, rates: ['ar'], otherClocks: false },
  ),
  {
    name: 'Control set and mapped',
    signals: () => controls({ level: 1 }).level,
    commands: ({ node, bus }) => [
      [0.01, ['/n_set', node, 'level', 2]],
      [0.02, ['/c_set', bus, 3], ['/n_map', node, 'level', bus]],
    ],
  },
  {
    name: 'Out heard by a later synth',
    signals: ({ sound, bus }) => ar('Out', bus, sound()),
    defs: { listener: ({ bus }) => ar('In', bus) },
    commands: ({ synth, node, group }) => [[0.01, synth('listener', node + 1, 1, group)]],
  },
  {
    name: 'PlayBuf looping',
    buffers: { ramp: { frames: 2000, samples: (index) => index / 2000 } },
    signals: ({ buffers }) => ar('PlayBuf', buffers.ramp, 1.5, 1, 0, 1, 0),
  },
  {
    name: 'WhiteNoise and Rand after RandID and RandSeed',
    seed: 1,
    signals: () => [ir('Rand', 1, 2), kr('WhiteNoise'), ar('WhiteNoise')],
  },
] satisfies Family;
