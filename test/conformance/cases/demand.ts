import {
  ar,
  binary,
  dr,
  everyRate,
  gate,
  ir,
  kr,
  localBuf,
  sweep,
  trigger,
  type Case,
  type Family,
  type Input,
  type Scope,
} from '../index.js';

const INF = Infinity;
const seq = (items: Input[], repeats: Input = 1) => dr('Dseq', repeats, items);
const cycle = (...items: Input[]) => seq(items, INF);
const series = (start: Input, step: Input = 1, length: Input = INF) => dr('Dseries', length, start, step);
const white = () => dr('Dwhite', INF, 0, 1);
const empty = () => series(0, 1, 0);
const ramp = { frames: 7, samples: (index: number) => index * index + 1 };
const buffers = { ramp, stereo: { ...ramp, channels: 2 } };

/** Pulls a stream often, and resets it now and then. Each gets a case, so that draws stay apart. */
const streams = (name: string, variants: Record<string, (scope: Scope) => Input | Input[]>): Case[] =>
  Object.entries(variants).map(([label, make]) => ({
    name: `${name} ${label}`,
    seed: 11,
    buffers,
    signals: (scope) => {
      const [often, seldom] = [ar('Impulse', 2900, 0), ar('Impulse', 90, 0.5)];
      const all = [make(scope)].flat();
      const outputs = ar.multi(all.length, 'Demand', often, seldom, all);
      return [outputs, kr('Done', outputs[0])];
    },
  }));
const lists = (name: string, make = (items: Input[], repeats: Input) => dr(name, repeats, items)) =>
  streams(name, {
    'of numbers': () => make([3, 1, 4, 15, 9], 4.5),
    'of signals': ({ sweep }) => make([1, sweep('ar', 2, 3), sweep('kr', 4, 5)], INF),
    'of streams': () => make([series(10, 1, 3), 2, seq([5, seq([6, 7], 2)]), empty()], INF),
    'of random streams': () => make([dr('Drand', 2, 1, 2, 3), dr('Dwhite', 2, 4, 5), 6], 5),
    'nested, with repeats from a stream': () => cycle(make([1, 2, 3], seq([2, 0, -1, 3, 1], 4)), 9),
  });
const withDone = (outputs) => [outputs, kr('Done', outputs[0])];

const SHAPES = [0, 1, 2, 3, 4, 5, 6, 7, 8];
const envelope = (
  rate,
  { level, dur, shape = 1, curve = 0, gate = 1, reset = 1, action = 0 }: Record<string, Input>,
) => rate('DemandEnvGen', level, dur, shape, curve, gate, reset, 1, 0, 1, action);

export default [
  everyRate(
    'Demand',
    {
      trig: trigger().only('own'),
      reset: gate(),
      streams: ({ sweep }) => [series(1), seq([4, 5]), sweep('ar', 0, 1)],
    },
    { outputs: 3, observe: withDone },
  ),
  ...['Duty', 'TDuty'].flatMap((name) => [
    everyRate(
      name,
      { dur: sweep(0, 0.006), reset: trigger(0), action: 0, level: () => series(1), gapFirst: 0 },
      { observe: withDone },
    ),
    ...[0, 1].map((gapFirst) => ({
      name: `${name} with streams of durations and resets, gapFirst=${gapFirst}`,
      seed: 3,
      signals: ({ sound }) =>
        [ar, kr].flatMap((rate) => [
          rate(name, cycle(0.0013, 0, 0.00001, -0.001, 0.0041), 0, 0, series(1), gapFirst),
          rate(name, seq([0.002, 0.003]), cycle(0.011, 0.0072), 0, series(1), gapFirst),
          rate(name, 0.0007, seq([0.02]), 0, seq([1, 2, 3], 2), gapFirst),
          rate(name, 0.0003, 0, 0, sound(), gapFirst),
          rate(name, white().mul(0.004), 0, 0, white(), gapFirst),
        ]),
    })),
    ...Object.entries({
      durations: () => [seq([0.004], 5), series(1)],
      levels: () => [0.004, series(1, 1, 5)],
    }).map(([what, make]) => ({
      name: `${name} frees its synth at the end of its ${what}`,
      signals: ({ sound }) => {
        const [dur, level] = make();
        return [sound(), ar(name, dur, 0, 2, level, 0)];
      },
    })),
    {
      name: `${name} keeps time`,
      seconds: 2,
      signals: () => [0.0001234, 0.0317, 0.9].map((dur) => ar(name, dur, 0, 0, cycle(1, -1), 0)),
    },
  ]),
  ...['Dseq', 'Dser', 'Dshuf', 'Drand'].flatMap((name) => lists(name)),
  ...lists('Dxrand', (items, repeats) => {
    // In scsynth the item to avoid first is a leftover in memory. Each Dreset draws anew, until that is forgotten.
    const stream = dr('Dxrand', repeats, items);
    for (let i = 0; i < 12; i++) dr('Dreset', stream, 0);
    return stream;
  }),
  ...lists('Dwrand', (items, repeats) =>
    dr(
      'Dwrand',
      repeats,
      items.length,
      items.map((_, i) => (i + 2) / 7),
      items,
    ),
  ),
  ...streams('Dwrand', {
    'with moving weights': ({ sweep }) => dr('Dwrand', INF, 2, sweep('kr', 0, 1), 1, 5, 6),
  }),
  ...streams('Dseq', {
    'with empty items': () => [
      cycle(seq([series(1)], 0)),
      cycle(seq([3], cycle(0, 0, 0, 0, 0, 1, 0, 0, 2))),
      1,
    ],
    'with a long list': () =>
      seq(
        Array.from({ length: 300 }, (_, i) => (i * i) % 17),
        INF,
      ),
    'shared by two readers': () => {
      const shared = seq([1, 2, 3, 4, 5], 4);
      return [shared, cycle(shared, 9), shared.add(shared)];
    },
    'through operators': () => [
      seq([1, 2, 3], 3).mul(series(0.5)).neg(),
      binary('sub', 10, cycle(1, 4).sqrt()),
      series(60, 1, 9).midicps(),
      binary('rrand', cycle(1, 2), 5),
    ],
  }),
  ...['Dseries', 'Dgeom'].flatMap((name) =>
    streams(name, {
      'with numbers': () => [
        dr(name, 20, 1, 1.1),
        dr(name, INF, -3, -0.9),
        dr(name, 0.4, 1, 1),
        dr(name, -2, 1, 1),
      ],
      'with streams': ({ sweep }) => [
        dr(name, cycle(9, 40), series(1), seq([1.5, 0.7, 1.2], 9)),
        dr(name, INF, sweep('kr', 1, 2), sweep('ar', 0.9, 1.1)),
      ],
    }),
  ),
  ...['Dwhite', 'Diwhite', 'Dbrown', 'Dibrown'].flatMap((name) => {
    const make = (length, lo, hi, step: Input = 3.6) =>
      dr(name, length, lo, hi, name.endsWith('brown') ? step : []);
    return streams(name, {
      'with numbers': () => [make(20, -2.6, 9.7), make(INF, 3, 3), make(INF, 0, 2, 17)],
      'with its bounds reversed': () => make(INF, 8, -3),
      'with streams': () => make(cycle(9, 40), series(0, 0.3), series(20, 1, 30), seq([1, 5], 9)),
      'whose lower bound ends': () => make(INF, series(0, 1, 10), 30),
    });
  }),
  ...['Dswitch', 'Dswitch1'].flatMap((name) =>
    streams(name, {
      'of numbers': ({ sweep }) => dr(name, seq([1, 0.4, 2, -1, 7.5], 4), 5, sweep('ar', 6, 7), 8),
      'of streams': () => dr(name, cycle(0, 1, 2, 2, 4, -3), series(1, 1, 3), seq([7, 8]), series(20, 1, 4)),
      'by a signal': ({ sweep }) => dr(name, sweep('ar', 0, 1.4), series(1, 1, 3), seq([7, 8], 9)),
    }),
  ),
  ...['Ddup', 'Dstutter'].flatMap((name) =>
    streams(name, {
      'with counts from a stream': () => [
        dr(name, seq([2, 0, 3.5, -1, 1], 2), series(1)),
        dr(name, 3, seq([1, 2])),
      ],
      'of a random stream': () => dr(name, dr('Drand', INF, 1, 2, 3), dr('Dshuf', INF, 4, 5, 6)),
    }),
  ),
  ...streams('Dconst', {
    'with numbers': () => [dr('Dconst', 10, 0.7, 0.001), dr('Dconst', 3.05, 1, 0.1), dr('Dconst', 0, 1, 0)],
    'with a sum from a stream': () => dr('Dconst', series(4), 0.9, 0.01),
    'with a tolerance from a stream': () => dr('Dconst', 5, 0.9, series(0, 0.2)),
    'of a stream that ends': () => dr('Dconst', 20, seq([1, 2, 3]), 0.01),
    'of negative values': () => dr('Dconst', 5, cycle(1, -3, 4), 0.01),
    'with a negative sum': () => dr('Dconst', -5, cycle(1, -3, 4), 0.01),
    'of a random stream': () => dr('Dconst', 9, dr('Drand', INF, 1, 2, 0.5), 0.01),
  }),
  ...streams('Dconst', { 'whose sum ends': () => cycle(dr('Dconst', seq([2, 3]), 0.9, 0.01), 7) }),
  ...streams('Dreset', {
    'by a stream': () => dr('Dreset', series(1, 1, 12), seq([0, 0, 1, 1, -1, 2, 0, 0], 5)),
    'by a signal': ({ gate }) => dr('Dreset', dr('Dshuf', INF, 1, 2, 3, 4), gate('ar')),
  }),
  ...streams('Dreset', {
    'of Dpoll, Dswitch and Dbufrd': ({ buffers }) =>
      [
        dr('Dpoll', seq([1, 2, 3, 4]), -1, 0, 1, 120),
        dr('Dswitch', seq([0, 1]), seq([1, 2]), seq([3, 4])),
        dr('Dbufrd', seq([buffers.ramp, buffers.stereo], 9), cycle(1, 2, 9), cycle(0, 1, 1, 0)),
        dr(
          'Dbufwr',
          seq([buffers.ramp, buffers.stereo], 9),
          cycle(1, 2, 9),
          cycle(5, 6, 7, 8),
          cycle(0, 1, 1, 0),
        ),
      ].map((stream) => dr('Dreset', stream, cycle(0, 0, 1))),
  }),
  {
    name: 'Done of Dbufrd at the end of its buffer',
    buffers,
    signals: ({ buffers }) => {
      const stream = dr('Dbufrd', buffers.ramp, series(0, 0.5), 0);
      return [kr('Duty', 0.002, 0, 0, stream), kr('Done', stream)];
    },
  },
  {
    name: 'Dseq and Dwhite as inputs of TGrains, GrainBuf, GrainSin and GrainFM',
    seed: 2,
    buffers,
    signals: ({ buffers, trigger }) => {
      const [trig, dur] = [trigger('ar'), () => white().mul(0.02)];
      return [
        ar.multi(2, 'TGrains', trig, buffers.ramp, white(), dur(), dur(), white(), white(), cycle(2, 4)),
        ar.multi(2, 'GrainBuf', trig, dur(), buffers.ramp, white(), white(), cycle(2, 4), white(), -1, 9),
        ar.multi(2, 'GrainSin', trig, dur(), white().mul(900), white(), -1, 9),
        ar.multi(2, 'GrainFM', trig, dur(), white().mul(900), white().mul(300), white(), white(), -1, 9),
      ];
    },
  },
  ...streams('Dpoll', { 'passes its input on': () => dr('Dpoll', dr('Dshuf', 3, 1, 2, 3), -1, 0, 1, 120) }),
  ...streams('Dbufrd', {
    'past both ends': ({ buffers }) =>
      [buffers.ramp, buffers.stereo].flatMap((buffer) =>
        [0, 1].map((loop) => dr('Dbufrd', buffer, series(-9, 1.3, 25), loop)),
      ),
    'with buffers from a stream': ({ buffers }) =>
      dr(
        'Dbufrd',
        cycle(buffers.ramp, buffers.stereo, buffers.ramp),
        dr('Drand', INF, 2, 9, 5),
        cycle(0, 1, 1, 0, 1),
      ),
  }),
  ...streams('Dbufwr', {
    'past both ends': ({ buffers }) =>
      [buffers.ramp, buffers.stereo].flatMap((buffer, loop) => [
        dr('Dbufwr', buffer, series(-9, 1.3, 28), series(1, 1, 24), loop),
        dr('Dbufrd', buffer, series(0), 1),
      ]),
    'in a feedback loop through a LocalBuf': () => {
      const memory = localBuf(1);
      ir('ClearBuf', memory);
      return dr('Dbufwr', memory, 0, dr('Dbufrd', memory, 0, 1).add(white()), 1);
    },
  }),
  {
    name: 'Demand and Duty draw in turn with other noise, and from one stream',
    seed: 8,
    signals: ({ trigger }) => {
      const shared = dr('Drand', INF, 1, 2, dr('Dwhite', 2, 0, 1));
      return [ar('Duty', 0.001, 0, 0, shared), ar('WhiteNoise'), kr('Demand', trigger('kr'), 0, shared)];
    },
  },
  everyRate('DemandEnvGen', {
    level: () => cycle(0.1, 1, -0.5, 0.7),
    dur: () => cycle(0.0041, 0.0072),
    shape: 1,
    curve: 0,
    gate: gate().only('const', 'kr'),
    reset: trigger().only('const', 'kr'),
    levelScale: sweep(0.5, 2),
    levelBias: sweep(-1, 1),
    timeScale: sweep(0.5, 2),
    action: 0,
  }),
  ...Object.entries({ ar, kr }).flatMap(([name, rate]) => {
    const variants: Record<string, (scope: Scope) => Record<string, Input>> = {
      ...Object.fromEntries(
        SHAPES.map((shape) => [`of shape ${shape}`, () => ({ shape, curve: -3, reset: 0 })]),
      ),
      'with shapes from streams': () => ({ shape: seq([3, 0, 2, 4, 5], 1), curve: seq([1, 2, 3, 4, 5, -4]) }),
      'with very short segments': () => ({ dur: cycle(0, 0.00001, 0.00003, 0.002, -0.001, 0.004), shape: 3 }),
      'whose levels end': () => ({ level: seq([0.2, 1, 0.4]), action: 2 }),
      'whose durations end': () => ({ dur: seq([0.005, 0.01]), action: 2 }),
      'whose levels end, reset': ({ trigger }) => ({ level: seq([0.2, 1]), reset: trigger('kr') }),
      'that jumps at a reset': ({ trigger }) => ({ reset: trigger('kr').mul(2) }),
      'released by its gate': ({ gate }) => ({ gate: gate('kr').madd(0.5, 0.5), action: 2 }),
      'released without an action': ({ gate }) => ({ gate: gate('kr').madd(0.5, 0.5) }),
      'with audio triggers': ({ gate, trigger }) => ({ gate: gate('ar'), reset: trigger('ar') }),
      'released by an audio gate': ({ gate, trigger }) => ({
        gate: gate('ar').madd(0.5, 0.5),
        reset: trigger('ar').mul(2),
      }),
      'with signals for streams': ({ sweep }) => ({
        level: sweep('ar', 0, 1),
        dur: sweep('ar', 0.001, 0.004),
      }),
      'with signals for streams and audio triggers': ({ sweep, trigger }) => ({
        level: sweep('ar', 0, 1),
        gate: sweep('ar', 1, 2),
        reset: trigger('ar'),
      }),
    };
    return Object.entries(variants).map(([label, make]) => ({
      name: `DemandEnvGen.${name} ${label}`,
      signals: (scope) =>
        envelope(rate, { level: cycle(0.1, 1, 0.3, 0.7), dur: cycle(0.00413, 0.0072), ...make(scope) }),
    }));
  }),
] satisfies Family;
