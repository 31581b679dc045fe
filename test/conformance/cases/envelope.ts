import { type Curve, type Input, type Signal, env, unit } from '../../support/synthdef.js';
import { controls, everyRate, gate, kr, sweep, type Case, type Family } from '../index.js';

const RATES = ['ar', 'kr'] as const;
const CURVES: Curve[] = ['step', 'lin', 'exp', 'sin', 'wel', -4, 3, 0.0005, 'sqr', 'cub', 'hold'];
/** When an audio-rate gate cuts into another kind of segment, scsynth goes on with that segment's state. */
const WITHOUT_STALE_STATE: Curve[] = ['step', 'lin', 'exp', 'sqr', 'cub', 'hold'];

/** Durations with which XLine crashes scsynth. */
const UNCOUNTABLE = [-1, 1e9, Infinity];

const envGen = (
  rate,
  envelope: Input[],
  gate: Input = 1,
  scale: Input = 1,
  bias: Input = 0,
  time: Input = 1,
) => unit({ name: 'EnvGen', rate }, gate, scale, bias, time, 0, ...envelope)[0];
const withDone = ([signal]: Signal[]) => [signal, kr('Done', signal)];
const adsr = (curve) => env([0.1, 1, 0.4, 0.05], [0.006, 0.007, 0.009], curve, 2);

/** Sets the control `gate` to each value at its time. */
const gateAt =
  (...moves: [number, number][]) =>
  ({ node }) =>
    moves.map(
      ([time, value]) =>
        [time, ['/n_set', node, 'gate', value]] as [number, [string, ...(string | number)[]]],
    );

const envGenCases = RATES.map((rate): Family => [
  {
    name: `EnvGen.${rate} every curve`,
    signals: () => CURVES.map((curve) => envGen(rate, env([0.1, 1, 0.3, 0.6], [0.011, 0.017, 0.008], curve))),
  },
  {
    name: `EnvGen.${rate} every curve after every other`,
    seconds: 0.15,
    signals: () =>
      CURVES.map((first) => {
        const curves = CURVES.flatMap((second) => [first, second]);
        return envGen(rate, env([0.5, ...curves.map((_, i) => 0.1 + ((i * 0.37) % 1))], [0.006], curves));
      }),
  },
  {
    name: `EnvGen.${rate} long segments`,
    seconds: 2,
    signals: () => CURVES.map((curve) => envGen(rate, env([0.001, 1, 0.001], [0.3, 1.6], curve))),
  },
  {
    name: `EnvGen.${rate} short, zero, negative and endless times`,
    signals: () =>
      [0, -1, 0.00005, 0.0004, 0.003, 1e6, Infinity].flatMap((time) =>
        (['lin', 'exp', 'step', 'hold', -4] as const).map((curve) =>
          envGen(rate, env([0.2, 1, 0.001, 0.5], [time, time, 0.01], curve)),
        ),
      ),
  },
  {
    name: `EnvGen.${rate} steep curves, and levels at and below zero`,
    signals: () => [
      ...[-300, -40, 40, 300].map((curve) => envGen(rate, env([0, 1, -1], [0.01, 0.02], curve))),
      ...CURVES.map((curve) => envGen(rate, env([0, 1, 0], [0.01, 0.02], curve))),
      ...CURVES.map((curve) => envGen(rate, env([-0.5, -1, 1], [0.01, 0.02], curve))),
      envGen(rate, env([1, 0], [0.01], 'exp')),
      envGen(rate, env([0.3], [])),
    ],
  },
  ...(['kr', 'ar'] as const).flatMap((gateRate): Family => [
    {
      name: `EnvGen.${rate} sustained and retriggered, gate=${gateRate}`,
      seconds: 0.1,
      signals: ({ gate, trigger }) =>
        [gate(gateRate), trigger(gateRate), trigger(gateRate)].flatMap((it) =>
          CURVES.map((curve) => envGen(rate, adsr(curve), it, 2, 0.1)),
        ),
    },
    ...[-1, -1.0002, -1.008, -1.5].map((low): Case => ({
      name: `EnvGen.${rate} forced release by ${low}, gate=${gateRate}`,
      seconds: 0.06,
      signals: ({ gate }) => {
        const it = gate(gateRate).madd(1 - low, low);
        const midway = rate === 'ar' && gateRate === 'ar' ? WITHOUT_STALE_STATE : CURVES;
        return [
          ...CURVES.map((curve) => envGen(rate, adsr(curve), it)),
          ...midway.map((curve) => envGen(rate, adsr(curve), it, 1, 0, 4)),
        ];
      },
    })),
    {
      name: `EnvGen.${rate} release and loop nodes, gate=${gateRate}`,
      seconds: 0.1,
      signals: ({ gate, sound }) =>
        [gate(gateRate), sound(gateRate)].flatMap((it) =>
          [
            [3, 0],
            [3, 1],
            [2, 2],
            [1, 3],
            [0, -99],
            [0, 0],
            [4, 0],
            [7, 1],
            [-99, 1],
            [2, 9],
          ].map(([release, loop]) =>
            envGen(rate, env([0.1, 1, 0.3, 0.7, 0], [0.003, 0.004], 'lin', release, loop), it),
          ),
        ),
    },
  ]),
  ...[0, -1.01].map((first) => ({
    name: `EnvGen.${rate} whose gate starts at ${first}`,
    signals: () => {
      const { gate } = controls({ gate: first });
      return CURVES.map((curve) => withDone([envGen(rate, adsr(curve), gate, 2, 0.1)]));
    },
    commands: gateAt([0.015, 1], [0.025, 0.5], [0.035, 0], [0.04, -1.004]),
  })),
  {
    name: `EnvGen.${rate} modulated levels, times and curves`,
    seconds: 0.1,
    signals: ({ sweep, gate }) => {
      const [level, time, curve] = [sweep('kr', 0.2, 1), sweep('kr', 0.002, 0.01), sweep('kr', -5, 5)];
      return envGen(rate, env([level, 1, level, 0], [time], curve, 2, 0), gate('kr'));
    },
  },
]);

/** sclang's `asArrayForInterpolation`. */
function indexedEnv(levels: Input[], times: number[], curve: Curve, offset = 0): Input[] {
  const stages = env(levels, times, curve).slice(4);
  const reordered = times.flatMap((_, i) => [...stages.slice(4 * i + 1, 4 * i + 4), stages[4 * i]]);
  return [offset, levels[0], times.length, times.reduce((sum, time) => sum + time), ...reordered];
}

const otherCases = RATES.map((rate): Family => {
  const make = (name: string, ...inputs: Input[]) => unit({ name, rate }, ...inputs);
  return [
    ...['Line', 'XLine'].flatMap((name): Family => [
      {
        name: `${name}.${rate} of odd durations`,
        signals: () =>
          [0, 0.00001, 0.00003, 0.001, 0.004, 0.0213, ...(name === 'Line' ? UNCOUNTABLE : [])].map((time) =>
            withDone(make(name, 2, 0.5, time, 0)),
          ),
      },
      {
        name: `${name}.${rate} at and below zero`,
        signals: () =>
          [
            [0, 1],
            [1, 0],
            [-1, -3],
            [-1, 1],
            [0, 0],
          ].map(([from, to]) => make(name, from, to, 0.02, 0)),
      },
      { name: `${name}.${rate} for long`, seconds: 3, signals: () => make(name, 20, 20000, 2.9, 0) },
    ]),
    {
      name: `IEnvGen.${rate} every curve`,
      signals: ({ sweep }) => {
        const index = sweep(rate, -0.3, 1.4);
        // For a hold, scsynth puts out uninitialised memory first.
        return CURVES.filter((curve) => curve !== 'hold').flatMap((curve) => [
          make('IEnvGen', index, ...indexedEnv([0.1, 1, 0.3, 0.6], [0.3, 0.5, 0.3], curve)),
          make('IEnvGen', index, ...indexedEnv([0.1, 1, 0.3, 0.6, 0.2], [0, 0.5, 0, 0.3], curve, 0.2)),
        ]);
      },
    },
  ];
});

export default [
  ...['Line', 'XLine'].map((name) =>
    everyRate(name, { start: 3, end: sweep(0.1, 1), duration: 0.03, action: 0 }, { observe: withDone }),
  ),
  everyRate('IEnvGen', {
    index: sweep(-0.2, 1.2),
    envelope: ({ sweep }) => indexedEnv([0.1, sweep('kr', 1, 2), 0.3], [0.4, 0.6], -3),
  }),
  everyRate(
    'Linen',
    { gate: gate(), attack: sweep(0.002, 0.01), level: sweep(0.5, 1), release: 0.006, action: 0 },
    { rates: ['kr'], observe: withDone, seconds: 0.1 },
  ),
  {
    name: 'Linen triggered, cut off, and with no time',
    seconds: 0.1,
    signals: ({ gate, trigger }) =>
      [trigger('kr'), trigger('kr'), gate('kr').madd(2.005, -1.005), gate('kr').madd(-2.005, 1), 0].flatMap(
        (it) => [0, 0.003, 0.02, Infinity].map((time) => withDone([kr('Linen', it, time, 0.7, time, 0)])),
      ),
  },
  otherCases,
  everyRate(
    'EnvGen',
    {
      gate: gate(),
      scale: sweep(0.5, 2).only('const', 'ir', 'kr'),
      bias: sweep(-1, 1).only('const', 'ir', 'kr'),
      time: sweep(0.5, 1.5).only('const', 'ir', 'kr'),
      action: 0,
      envelope: () => adsr(-4),
    },
    { observe: withDone },
  ),
  envGenCases,
] satisfies Family;
