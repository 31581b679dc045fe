// The UGens that, like operators, are a formula of their inputs.
import { ar, controls, everyRate, ir, kr, sound, sweep, trigger, type Family, type Scope } from '../index.js';

const rates = ['ar', 'kr', 'ir'] as ('ar' | 'kr' | 'ir')[];
const slow = (low: number, high: number) => sweep(low, high).only('const', 'ir', 'kr');
const own = (low: number, high: number) => sweep(low, high).only('own');

/** sclang puts the terms of a sum in the order of their rates, and scsynth crashes on any other. */
const sorted = ({ name }) => !/=(const|ir).*=[ka]r|=kr.*=ar/.test(name);

/** Infinities and NaNs among a sound. */
const spoilt = ({ sound, trigger }: Scope) =>
  sound()
    .mul(trigger('ar').not())
    .div(trigger('ar').not())
    .div(trigger('ar').not().max(sound().gt(0)));

export default [
  everyRate('MulAdd', { in: sound(), mul: sweep(0, 1), add: sweep(0, 2) }, { rates }),
  everyRate('Sum3', { a: sound(), b: sweep(0, 1), c: sweep(0, 2) }, { rates }).filter(sorted),
  everyRate('Sum4', { a: sound(), b: sweep(0, 1), c: sweep(0, 2), d: sweep(-1, 1) }, { rates }).filter(
    sorted,
  ),
  ['Clip', 'Fold', 'Wrap', 'InRange'].map((name) => [
    everyRate(name, { in: sound(), lo: sweep(-0.5, -0.05), hi: sweep(0.1, 0.9, 0.7) }, { rates }),
    {
      name: `${name} with equal and crossed bounds`,
      signals: ({ sound }) =>
        [
          [0.25, 0.25],
          [0.3, -0.2],
          [0, 1],
        ].flatMap((bounds) => [ar(name, sound().mul(3), bounds), kr(name, sound('kr').mul(3), bounds)]),
    },
  ]),
  everyRate('InRect', {
    x: sound(),
    y: sound(),
    left: sweep(-0.9, 0),
    top: -0.5,
    right: 0.6,
    bottom: sweep(0.2, 0.9),
  }),
  everyRate('ModDif', { x: sound(), y: sweep(-2, 2), mod: sweep(0.3, 1.1) }, { rates }),
  everyRate(
    'LinExp',
    { in: sound(), srcLo: slow(-2, -1), srcHi: slow(1, 2), dstLo: slow(20, 200), dstHi: slow(100, 9000) },
    { rates },
  ),
  // scsynth reads both ends of a range as audio if one is.
  {
    name: 'LinExp with audio-rate ranges',
    signals({ sound, sweep }) {
      const [from, to] = [
        [sweep('ar', -2, -1), sweep('ar', 1, 2)],
        [sweep('ar', 20, 200), sweep('ar', 100, 9000)],
      ];
      return [
        ar('LinExp', sound(), from, 1, 9),
        ar('LinExp', sound(), -1, 1, to),
        ar('LinExp', sound(), from, to),
      ];
    },
  },
  {
    name: 'LinExp to a range that is negative, or ends at zero',
    signals: ({ sound }) =>
      [
        [-1, -50],
        [0, 1],
        [1, 0],
        [3, 3],
      ].map((range) => ar('LinExp', sound(), -1, 1, range)),
  },
  everyRate(
    'AmpComp',
    { freq: own(30, 9000), root: sweep(100, 400), exp: sweep(0.2, 1) },
    { firstSample: false },
  ),
  everyRate(
    'AmpComp',
    { freq: own(30, 9000), root: 260, exp: 0.33 },
    { rates, label: 'fixed', otherClocks: false },
  ),
  {
    name: 'AmpComp below zero',
    firstSample: false,
    signals: ({ sweep }) => [
      ar('AmpComp', sweep('ar', -900, -30), 260, 0.3),
      ar('AmpComp', sweep('ar', -900, -30), sweep('kr', 100, 200), 0.3),
    ],
  },
  everyRate(
    'AmpCompA',
    { freq: own(0, 15000), root: sweep(0, 400), minAmp: 0.32, rootAmp: sweep(0.5, 1) },
    { rates },
  ),
  everyRate('K2A', { in: sweep(-1, 1).only('const', 'ir', 'kr') }, { rates: ['ar'] }),
  everyRate('A2K', { in: sweep(-1, 1) }, { rates: ['kr'] }),
  everyRate('DC', { in: sweep(1, 2) }),
  // scsynth's T2A starts from leftover memory, so these triggers start low.
  [64, 1].map((blockSize) => ({
    name: `T2A blockSize=${blockSize}`,
    blockSize,
    signals: ({ gate, sweep }) =>
      [0, sweep('kr', 0, blockSize - 1)].map((offset) => ar('T2A', gate('kr').not().mul(0.5), offset)),
  })),
  everyRate('T2K', { in: trigger().only('ar') }, { rates: ['kr'] }),
  { name: 'T2K of a sound', signals: ({ sound }) => kr('T2K', sound().sub(0.6)) },
  [64, 1].map((blockSize) => ({
    name: `CheckBadValues and Sanitize blockSize=${blockSize}`,
    blockSize,
    signals(scope) {
      const [bad, slowBad] = [spoilt(scope), scope.sound('kr').div(scope.gate('kr'))];
      const replacements = [0.5, scope.sweep('kr', 1, 2)];
      return [
        [ar('CheckBadValues', bad, 0, 0), kr('CheckBadValues', slowBad, 0, 0)],
        [...replacements, scope.sweep('ar', 1, 2)].map((it) => ar('Sanitize', bad, it)),
        replacements.map((it) => kr('Sanitize', slowBad, it)),
      ];
    },
  })),
  [{}, { blockSize: 16, sampleRate: 44100 }].map((clock) => ({
    name: `SampleRate SampleDur RadiansPerSample ControlRate ControlDur BlockSize ${clock.blockSize ?? 64}`,
    ...clock,
    signals: () =>
      ['SampleRate', 'SampleDur', 'RadiansPerSample', 'ControlRate', 'ControlDur', 'BlockSize'].map((name) =>
        ir(name),
      ),
  })),
  {
    // These depend on what else the render holds. test/dsp/facts.test.ts checks their values.
    name: 'NumAudioBuses NumControlBuses NumBuffers NumInputBuses NumOutputBuses NumRunningSynths',
    signals: () =>
      ['AudioBuses', 'ControlBuses', 'Buffers', 'InputBuses', 'OutputBuses', 'RunningSynths'].map((name) =>
        ir(`Num${name}`).gt(0),
      ),
  },
  {
    name: 'NodeID',
    signals: () => ir('NodeID').sub(controls({ id: 0 }, 'ir').id),
    commands: ({ node }) => [[0, ['/n_set', node, 'id', node - 7]]],
  },
] satisfies Family;
