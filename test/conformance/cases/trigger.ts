import {
  type Case,
  type Family,
  type Input,
  Varied,
  everyRate,
  gate,
  kr,
  sound,
  sweep,
  trigger,
  unit,
} from '../index.js';

/** sclang allows these only a trigger at their own rate. */
const ownTrigger = () => trigger().only('own');
/** It crosses zero between samples, and often. */
const wave = () => new Varied(1, (scope, rate) => scope.sweep(rate, -0.7, 1));

const edges = (['ar', 'kr'] as const).map((rate): Family => {
  const make = (name: string, ...inputs: Input[]) => unit({ name, rate }, ...inputs);
  return [
    ...['Trig1', 'Trig', 'TDelay'].map((name): Case => ({
      name: `${name}.${rate} of odd durations`,
      signals: ({ sound, trigger }) =>
        [sound(rate), trigger(rate)].flatMap((it) =>
          [-1, 0, 0.00004, 0.0013333, 0.004, 0.015, 1e6, Infinity].map((time) => make(name, it, time)),
        ),
    })),
    ...['Timer', 'ZeroCrossing', 'ToggleFF'].map((name): Case => ({
      name: `${name}.${rate} of noise`,
      signals: ({ sound }) => make(name, sound(rate)),
    })),
    ...[
      'PulseCount',
      'SetResetFF',
      'Latch',
      'Gate',
      'Peak',
      'RunningMin',
      'RunningMax',
      'MostChange',
      'LeastChange',
    ].map((name): Case => ({
      name: `${name}.${rate} of noise, and of one signal twice`,
      signals: ({ sound }) => {
        const [a, b] = [sound(rate), sound(rate)];
        return [make(name, a, b), make(name, a, a), make(name, a.neg(), a), make(name, a, 0)];
      },
    })),
    {
      name: `Stepper.${rate} over odd ranges`,
      signals: ({ sound, trigger }) => {
        const [steps, reset] = [sound(rate), trigger(rate)];
        return [
          [0, 7, -3, 20],
          [-2.5, 2.5, 1.9, -1],
          [3, 3, 1, 0],
          [5, 1, 1, 2],
          [1, 0, 1, 1],
          [0, 4, 23, 0],
        ].flatMap((it) => [make('Stepper', steps, reset, ...it), make('Stepper', steps, 0, ...it)]);
      },
    },
    {
      name: `PulseDivider.${rate} by odd divisors`,
      signals: ({ sound }) => {
        const pulses = sound(rate);
        return [
          [0, 0],
          [-1, 0],
          [2.7, 0.6],
          [3, 2],
          [3, -2],
          [2, 9],
        ].map((it) => make('PulseDivider', pulses, ...it));
      },
    },
    {
      name: `Phasor.${rate} over odd ranges`,
      signals: ({ trigger }) =>
        [0, trigger(rate), trigger('kr')].flatMap((it) =>
          [
            [-0.37, 0, 5, 2],
            [17.3, 1, 5, 9],
            [0.25, 2, 2, 2],
            [0.3, 4, 1, 2],
            [1, 0, 128, 0],
            [0, 0, 1, 3],
          ].map((rest) => make('Phasor', it, ...rest)),
        ),
    },
    {
      name: `Phasor.${rate} and Sweep for long`,
      seconds: 3,
      signals: () => [make('Phasor', 0, 0.9187, 0, 1000, 0), make('Sweep', 0, 440.1)],
    },
  ];
});

export default [
  ...['Trig1', 'Trig'].map((name) => everyRate(name, { in: wave(), duration: sweep(0.002, 0.02) })),
  everyRate('TDelay', { in: ownTrigger(), duration: sweep(0.002, 0.02) }),
  everyRate('Latch', { in: sound(), trig: trigger() }),
  everyRate('Gate', { in: sound(), gate: gate() }),
  everyRate('LastValue', { in: sound(), threshold: sweep(0.01, 0.6) }),
  everyRate('PulseCount', { trig: ownTrigger(), reset: wave() }),
  everyRate('SetResetFF', { trig: ownTrigger(), reset: wave() }),
  everyRate('Stepper', { trig: sound(), reset: trigger(), min: 1, max: sweep(3, 9), step: 2, resetValue: 2 }),
  everyRate('PulseDivider', { trig: sound(), divisor: sweep(1, 5), start: 1 }),
  everyRate('ToggleFF', { trig: ownTrigger() }),
  everyRate('Schmidt', { in: sound(), low: sweep(-0.5, 0), high: 0.3 }),
  {
    name: 'Schmidt.ir',
    signals: () => [0.2, 0.7].map((it) => unit({ name: 'Schmidt', rate: 'ir' }, it, 0, 0.5)),
  },
  everyRate('Timer', { trig: wave().only('own') }),
  everyRate('ZeroCrossing', { in: wave().only('own') }),
  everyRate('Sweep', { trig: wave(), rate: sweep(-20, 100) }),
  everyRate('Phasor', {
    trig: wave(),
    rate: sweep(-0.3, 1.7),
    start: 1,
    end: sweep(20, 200),
    resetPosition: 7,
  }),
  ...['RunningMin', 'RunningMax'].map((name) =>
    everyRate(name, { in: sound().only('own', 'ar'), trig: trigger() }),
  ),
  // At a block size of 1, a control-rate trigger crashes scsynth.
  everyRate('Peak', { in: sound(), trig: trigger() }, { otherClocks: false }),
  ...[2, 64].map((blockSize): Case => ({
    name: `Peak.kr of audio, blockSize=${blockSize}`,
    blockSize,
    // A constant trigger crashes scsynth at a block size of 64.
    signals: ({ sound, trigger }) =>
      [blockSize < 64 ? 1 : kr('DC', 0), trigger('kr'), trigger('ar')].map((it) => kr('Peak', sound(), it)),
  })),
  everyRate('PeakFollower', { in: sound().only('own', 'ar'), decay: sweep(0.8, 0.999) }),
  ...['MostChange', 'LeastChange'].map((name) => [
    // scsynth reads one input or the other at the unit's rate.
    everyRate(name, { a: sweep(0, 1).only('own'), b: sweep(1, 2) }),
    everyRate(
      name,
      { a: sweep(0, 1).only('const', 'kr'), b: sweep(1, 2).only('own') },
      { label: 'slow a', rates: ['ar'], otherClocks: false },
    ),
  ]),
  edges,
] satisfies Family;
