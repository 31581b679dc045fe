import {
  BINARY_OPERATORS,
  UNARY_OPERATORS,
  audioControls,
  binary,
  controls,
  rateOf,
  unary,
  type Case,
  type Family,
} from '../index.js';

/** scsynth has code of its own for blocks of one sample, and for those of a multiple of 16. */
const atEachClock = (spec: Case): Case[] =>
  [64, 8, 1].map((blockSize) => ({ ...spec, blockSize, name: `${spec.name} blockSize=${blockSize}` }));

const seedFor = (name: string) => (/rand|coin/.test(name) ? 5 : undefined);

/** Where a unary operator is defined and interesting. */
function domainOf(name: string): [number, number] {
  if (/^(cps|log|ratio|ampdb|reciprocal)/.test(name)) return [0.01, 900];
  if (/^(midi|dbamp|bitNot|sin$|cos$|tanh|atan)/.test(name)) return [-40, 90];
  return /^(asin|acos|tan)$/.test(name) ? [-1, 1] : [-1.7, 2.9];
}

const unaryCase = (name): Case => ({
  name: `UnaryOpUGen ${name}`,
  seconds: 0.03,
  seed: seedFor(name),
  signals({ sweep }) {
    const input = sweep('ar', ...domainOf(name));
    return [input, unary(name, input), unary(name, input, 'kr'), unary(name, 0.7)];
  },
});

/** With these mixes scsynth puts out whatever its wire held before. */
const GARBAGE = { idiv: /ar kr/, firstArg: /[ki]r ar/ };

const binaryCase = (name): Case => ({
  name: `BinaryOpUGen ${name}`,
  seconds: 0.03,
  seed: seedFor(name),
  signals({ sweep }) {
    const size = /bit|Shift|lcm|gcd/.test(name) ? 13.3 : 2.3;
    const lowest = (positive: RegExp, low: number) => (positive.test(name) ? 0.29 : low * size);
    const [a, ka] = (['ar', 'kr'] as const).map((rate) => sweep(rate, lowest(/exprand/, -1), size));
    const [b, kb] = (['ar', 'kr'] as const).map((rate) =>
      sweep(rate, lowest(/Shift|mod|div|fold2|wrap2|exprand/, -0.7171), 0.9137 * size),
    );
    const [ia, ib] = [0.3113 * size, 0.4729 * size];
    const mixes = [
      [a, b],
      [a, kb],
      [a, ib],
      [ka, b],
      [ia, b],
      [ka, kb],
      [ia, ib],
      ...(/^(eq|ne|le|ge)$/.test(name)
        ? [
            [a, a],
            [a, size],
          ]
        : []),
    ];
    return mixes
      .filter((mix) => !GARBAGE[name]?.test(mix.map(rateOf).join(' ')))
      .map(([left, right]) => binary(name, left, right));
  },
});

/** Sets controls every other block. */
const stepThrough = (settings: (string | number)[][]): Pick<Case, 'seconds' | 'commands'> => ({
  seconds: (settings.length * 128) / 48000,
  commands: ({ node }) => settings.map((setting, i) => [(i * 128) / 48000, ['/n_set', node, ...setting]]),
});

const EDGES = [0, 1, -1, 0.5, -2.5, 12, -18];
const plain = (names) => names.filter((name) => !seedFor(name));

const unaryEdges: Case = {
  name: 'UnaryOpUGen at zero, one and below',
  ...stepThrough(EDGES.map((a) => ['a', a])),
  signals() {
    const { a } = audioControls({ a: 0 });
    // scsynth's vector logarithms of a negative number are noise.
    const inputFor = (name) => (/^(log|ratiomidi)/.test(name) ? a.abs() : a);
    return plain(UNARY_OPERATORS)
      .map((name) => [unary(name, inputFor(name)), unary(name, a, 'kr')])
      .flat()
      .map(finite);
  },
};

/** NaNs and infinities as numbers, so that they survive the way from control to audio rate. */
const finite = (signal) => (signal.rate === 'ar' ? signal : signal.eq(signal).mul(signal.min(1e3).max(-1e3)));

const binaryEdges: Case = {
  name: 'BinaryOpUGen at zero, one and below',
  ...stepThrough(EDGES.flatMap((a) => EDGES.map((b) => ['a', a, 'b', b]))),
  signals() {
    const { a, b } = audioControls({ a: 0, b: 0 });
    return plain(BINARY_OPERATORS).flatMap((name) => [binary(name, a, b), finite(binary(name, a, b, 'kr'))]);
  },
};

export default [
  UNARY_OPERATORS.map(unaryCase).flatMap(atEachClock),
  BINARY_OPERATORS.map(binaryCase).flatMap(atEachClock),
  unaryEdges,
  binaryEdges,
  atEachClock({
    name: 'BinaryOpUGen of a signal and a control that comes to rest at zero and one',
    ...stepThrough([0, 1, 1, 0, 0].map((level) => ['level', level])),
    signals({ sound }) {
      const [{ level }, signal] = [controls({ level: 0 }), sound()];
      return (['add', 'sub', 'mul', 'min', 'ring1', 'scaleneg', 'clip2'] as const).flatMap((name) => [
        binary(name, level, signal),
        binary(name, signal, level),
      ]);
    },
  }),
  atEachClock({
    name: 'BinaryOpUGen mod by a control that comes to rest at zero',
    ...stepThrough([0, 1, 1, 0, 0].map((divisor) => ['divisor', divisor])),
    signals: ({ sound }) => [sound(), binary('mod', sound().abs(), controls({ divisor: 0 }).divisor)],
  }),
  {
    name: 'BinaryOpUGen mutes an infinite signal while a factor rests at zero',
    ...stepThrough([0, 1, 1, 0, 0, 2].map((gain) => ['gain', gain])),
    signals({ sound, trigger }) {
      const { gain } = controls({ gain: 0 });
      const spoilt = sound().div(trigger('ar').not());
      return [
        spoilt.mul(gain),
        gain.mul(spoilt),
        sound().div(gain),
        gain.div(spoilt.min(0)),
        spoilt.madd(gain, 0.5),
        spoilt.madd(0, 0.5),
        spoilt.mul(0),
      ];
    },
  },
  {
    name: 'UnaryOpUGen and BinaryOpUGen make frequencies to the last bit',
    seconds: 1,
    signals({ sweep }) {
      const x = sweep('kr', 0, 1);
      const note = x.madd(100, 20);
      const results = [
        note.midicps(),
        x.madd(48, -24).midiratio(),
        x.madd(8, 1).octcps(),
        x.mul(7).exp(),
        binary('pow', 2, x.mul(9)),
        note.div(x.add(1)),
        note.sqrt(),

        sweep('ar', 0, 1).mul(100).div(3),
      ];
      // Only the lowest bits are left.
      return results.map((it) => it.mul(2 ** 12).frac());
    },
  },
] satisfies Family;
