import {
  ar,
  audioControls,
  controls,
  ir,
  kr,
  lagControls,
  trigControls,
  unit,
  type Case,
  type Family,
} from '../index.js';

const AT = { ar, kr };
const RATES = ['ar', 'kr'] as const;
const [HEAD, TAIL] = [0, 1];
const atEachClock = (spec: Case): Case[] =>
  [64, 2, 1].map((blockSize) => ({ ...spec, blockSize, name: `${spec.name} blockSize=${blockSize}` }));

/** Sets, maps, feeds and unmaps the controls `a` and `b`. */
const exercised = (name: string, make: () => object): Case[] =>
  atEachClock({
    name: `${name} set and mapped to buses of both rates`,
    seconds: 0.06,
    signals: () => Object.values(make()),
    defs: {
      feeder({ sound, sweep, bus }) {
        ar('Out', bus, sound(), sound());
        kr('Out', bus.add(1), sweep('kr', 1, 2));
      },
    },
    commands: ({ node, bus, group, synth }) => [
      [0.004, ['/n_set', node, 'a', 2]],
      [0.008, ['/c_set', bus, 3], ['/n_map', node, 'a', bus, 'b', bus + 1]],
      [0.012, ['/c_set', bus, 4]],
      [0.016, synth('feeder', node + 1, HEAD, group)],
      [0.024, ['/n_map', node, 'a', -1], ['/n_set', node, 'b', 5]],
      [0.028, ['/n_mapa', node, 'a', bus, 'b', bus + 1]],
      [0.036, ['/n_run', node + 1, 0]],
      [0.04, ['/n_run', node + 1, 1], ['/n_after', node + 1, node]],
      [0.048, ['/n_free', node + 1]],
      [0.054, ['/n_mapa', node, 'a', -1], ['/n_map', node, 'b', bus]],
    ],
  });

/** Synths that start between samples, and are freed by command or by themselves. */
const offsetNotes = (blockSize: number): Case => ({
  name: `OffsetOut and SubsampleOffset blockSize=${blockSize}`,
  seconds: 0.06,
  blockSize,
  signals: ({ bus }) => ar.multi(2, 'In', bus),
  defs: {
    note: ({ sound, bus }) => void ar('OffsetOut', bus, sound(), sound().add(ir('SubsampleOffset'))),
    brief({ sound, gate, bus }) {
      ar('DetectSilence', gate('ar'), 0.5, 0.001, 2);
      ar('OffsetOut', bus, sound());
    },
  },
  commands: ({ node, group, synth }) => [
    [100.25 / 48000, synth('note', node + 1, HEAD, group)],
    [317.5 / 48000, synth('note', node + 2, HEAD, group)],
    [0.012, ['/n_free', node + 1]],
    [0.02, ['/n_run', node + 2, 0]],
    [0.025, ['/n_run', node + 2, 1]],
    [0.03, ['/n_free', node + 2]],
    [1607.5 / 48000, synth('brief', node + 3, HEAD, group)],
  ],
});

export default [
  exercised('Control', () => controls({ a: 1, b: -1 })),
  exercised('TrigControl', () => trigControls({ a: 1, b: -1 })),
  exercised('LagControl', () => lagControls({ a: 1, b: -1 }, [0.02, 0])),
  exercised('AudioControl', () => audioControls({ a: 1, b: -1 })),
  {
    name: 'AudioControl, TrigControl, LagControl and Control mapped from the start',
    signals: () => [
      audioControls({ a: 1 }).a,
      trigControls({ b: 1 }).b,
      lagControls({ c: 1 }, 0.1).c,
      controls({ d: 1 }, 'ir').d,
    ],
    commands: ({ node, bus }) => [
      [0, ['/c_set', bus, 3], ['/n_map', node, 'a', bus, 'b', bus, 'c', bus, 'd', bus]],
    ],
  },
  RATES.map((rate) => {
    const at = AT[rate];
    return [
      ...atEachClock({
        name: `Out, ReplaceOut, XOut and In .${rate}`,
        signals({ sound, sweep, gate, bus }) {
          const heard = () => at.multi(2, 'In', bus);
          const writes = [
            () => at('XOut', bus, sweep('kr', 0, 1), sound(rate)),
            () => at('Out', bus, sound(rate), sound(rate)),
            () => at('XOut', bus, sweep('kr', 0, 1), sweep(rate, 1, 2), sound(rate)),
            () => at('XOut', bus, 0.3, sound(rate)),
            () => at('ReplaceOut', bus.add(gate('kr')), sound(rate)),
          ];
          return writes.map((write) => (write(), heard()));
        },
      }),
      ...atEachClock({
        name: `LocalIn and LocalOut .${rate}`,
        signals({ sound }) {
          const [a, b] = at.multi(2, 'LocalIn', 0, 0);
          at('LocalOut', b.madd(0.9, sound(rate)), a.mul(-0.9));
          at('LocalOut', sound(rate), sound(rate));
          at('LocalOut', sound(rate));
          return [a, b, at('LocalIn', 1)];
        },
        commands: ({ node }) => [
          [0.02, ['/n_run', node, 0]],
          [0.03, ['/n_run', node, 1]],
        ],
      }),
      {
        name: `LocalIn.${rate} gives its defaults at first, and after a pause`,
        signals: () => 1,
        defs: {
          late({ sound }) {
            const output = at('LocalIn', 0.25);
            at('LocalOut', sound(rate));
            return output;
          },
          alone: ({ sweep }) => at('LocalIn', sweep('kr', 1, 2)),
        },
        commands: ({ node, group, synth }) => [
          [0.01, synth('late', node + 1, TAIL, group), synth('alone', node + 2, TAIL, group)],
          [0.02, ['/n_run', node + 1, 0]],
          [0.03, ['/n_run', node + 1, 1]],
        ],
      },
    ];
  }),
  atEachClock({
    name: 'InFeedback before and after its writer',
    signals: ({ bus }) => [ar.multi(2, 'InFeedback', bus), ar('InFeedback', bus.add(1)), ar('In', bus)],
    defs: { writer: ({ sound, bus }) => void ar('Out', bus, sound(), sound()) },
    commands: ({ node, group, synth }) => [
      [0.004, synth('writer', node + 1, TAIL, group)],
      [0.012, ['/n_before', node + 1, node]],
      [0.02, ['/n_after', node + 1, node]],
      [0.028, ['/n_free', node + 1]],
      [0.032, synth('writer', node + 2, HEAD, group)],
      [0.04, ['/n_free', node + 2]],
    ],
  }),
  {
    name: 'InFeedback moved between buses written before and after it',
    signals: ({ bus }) => ar('InFeedback', bus.add(controls({ channel: 0 }).channel)),
    defs: {
      early: ({ sound, bus }) => void ar('Out', bus, sound()),
      late: ({ sound, bus }) => void ar('Out', bus.add(1), sound().neg()),
    },
    commands: ({ node, group, synth }) => [
      [0.004, synth('early', node + 1, HEAD, group), synth('late', node + 2, TAIL, group)],
      [0.012, ['/n_set', node, 'channel', 1]],
      [0.024, ['/n_set', node, 'channel', 0]],
    ],
  },
  {
    name: 'InFeedback in a loop',
    seconds: 0.2,
    signals({ sound, bus }) {
      const echo = ar('InFeedback', bus);
      ar('Out', bus, echo.madd(0.95, sound()));
      return echo;
    },
  },
  {
    name: 'InTrig, LagIn and In of set control buses',
    signals: ({ bus }) => [
      kr.multi(2, 'InTrig', bus),
      kr.multi(2, 'LagIn', bus, 0.02),
      kr('LagIn', bus, 0),
      kr('In', bus),
    ],
    commands: ({ bus }) => [
      [0, ['/c_set', bus, 1]],
      [0.01, ['/c_set', bus + 1, 2]],
      [0.02, ['/c_set', bus, -3]],
    ],
  },
  [64, 8].map(offsetNotes),
  {
    name: 'SharedIn and SharedOut without shared controls',
    silent: true,
    signals: () => (unit({ name: 'SharedOut', rate: 'kr', outputs: 0 }, 0, 1), kr('SharedIn', 0)),
  },
  ...[ar, kr].map((at) => ({
    name: `In, Out, ReplaceOut and XOut keep their bus while its number is negative, at ${at === ar ? 'audio' : 'control'} rate`,
    signals({ bus, gate, sound }) {
      const moving = (offset: number) =>
        bus
          .add(offset + 9)
          .mul(gate('kr'))
          .sub(9);
      const signal = sound(at === ar ? 'ar' : 'kr');
      at('Out', moving(0), signal);
      at('ReplaceOut', moving(1), signal);
      at('XOut', moving(2), 0.5, signal);
      return [at.multi(3, 'In', bus), at('In', moving(0))];
    },
  })),
] satisfies Family;
