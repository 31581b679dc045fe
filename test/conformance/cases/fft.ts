// FFT, IFFT and the PV units. Frames are short, so that a brief case holds many.
import { ar, controls, dr, kr, localBuf, type Case, type Family, type Input, type Scope } from '../index.js';

const SIZE = 256;

const fft = (
  input,
  { buffer = localBuf(SIZE), hop = 0.5, window = 0, active = 1 as Input, length = 0 } = {},
) => kr('FFT', buffer, input, hop, window, active, length);
const ifft = (chain, window = 0, length = 0) => ar('IFFT', chain, window, length);
/** Scans the floats of a buffer, as they are in each block. */
const contents = (buffer) => ar('PlayBuf', buffer, 3, 1, 0, 1, 0);

type Inputs = (scope: Scope) => Input[][];

/** One case with a chain for each list of inputs, and one more whose frames arrive in polar coordinates. */
function pv(name: string, chains: number, inputs: Inputs = () => [[]], options: Partial<Case> = {}): Case {
  return {
    name,
    signals(scope) {
      const sounds = [scope.sound(), scope.sound()].slice(0, chains);
      const through = (values, prepare = (chain) => chain) =>
        ifft(kr(name, ...sounds.map((sound) => prepare(fft(sound))), ...values));
      const lists = inputs(scope);
      return [
        ...lists.map((values) => through(values)),
        through(lists[0], (chain) => kr('PV_MagAbove', chain, 0)),
      ];
    },
    ...options,
  };
}

const each = (...values) => values.map((value) => [value]);
const thresholds: Inputs = ({ sweep }) => each(sweep('kr', 0, 6), 2, 0, -1, sweep('ar', 1, 3));
const wipes: Inputs = ({ sweep }) => each(sweep('kr', -1.2, 1.2), -0.5, 0.3, 0, 0.001, 1, -1);
const shifts = ({ sweep }: Scope) => [
  [sweep('kr', 0.3, 2), sweep('kr', -20, 20)],
  [1.5, 0],
  [0.1, -1.2],
  [-1, 200],
  [0, 5],
];
const combs: Inputs = ({ sweep }) => [
  [sweep('kr', 0, 30), sweep('kr', 0, 1), sweep('kr', 0.1, 0.9)],
  [8, 0, 0.5],
  [-5, 2.5, 0.3],
  [300, -1, 0.5],
];
const randomWipes: Inputs = ({ sweep, trigger }) => [
  [sweep('kr', -0.1, 1.1), trigger('kr')],
  [0.5, 0],
  [0.9, 1],
  [1, 0],
];
const seeded = { seed: 3 };

/** sclang's `pvcalc`. `change` gets and gives a magnitude and a phase for each bin from `from` to `to`. */
function pvcalc(chain, size: number, change, { from = 0, to = size / 2, clears = 0 } = {}) {
  const bins = Array.from({ length: to - from + 1 }, (_, i) =>
    [0, 1].map((measure) => dr('Unpack1FFT', chain, size, from + i, measure)),
  );
  const values = change(bins).flat();
  return kr('PackFFT', chain, size, from, to, clears, values.length, ...values);
}
const smallFft = (input) => fft(input, { buffer: localBuf(64), hop: 1 });
const swapped = (bins) => bins.map(([magnitude], i) => [magnitude, bins[i ^ 1]?.[1] ?? 1]);

/** Bursts, whose onsets the detectors find at some of these thresholds and not at others. */
const onsets = (name: string, weights: number[], thresholds: number[]): Case => ({
  name: `${name} weighted ${weights.join(' ')}`,
  seconds: 0.2,
  signals({ sound, sweep, gate }) {
    const chain = fft(
      sound()
        .mul(sweep('ar', 0.1, 1))
        .add(sound().mul(gate('ar'))),
    );
    return thresholds.flatMap((threshold) =>
      [0, 0.0085].map((wait) => ar(name, chain, ...weights, threshold, wait)),
    );
  },
});

export default [
  {
    name: 'FFT and IFFT with each window and hop',
    signals: ({ sound }) =>
      [-1, 0, 1, 7].flatMap((window) =>
        [1, 0.25].map((hop) => ifft(fft(sound(), { window, hop }), Math.min(-window, 0) + Number(hop === 1))),
      ),
  },
  {
    name: 'FFT corrects its hop',
    signals: ({ sound }) => [0, 0.6, 3].map((hop) => ifft(fft(sound(), { hop }))),
  },
  {
    name: 'FFT and IFFT padded with zeros',
    signals: ({ sound }) =>
      [0, 128, 4096].map((length) =>
        ifft(kr('PV_BrickWall', fft(sound(), { length: 128 }), -0.7), 0, length),
      ),
  },
  {
    name: 'FFT switched off and on, and its chain',
    buffers: { frames: { frames: SIZE } },
    signals({ sound, gate, buffers }) {
      const chain = fft(sound(), { buffer: buffers.frames, active: gate('kr') });
      return [ifft(chain), chain.add(1).div(buffers.frames.add(1))];
    },
  },
  {
    name: 'FFT leaves its spectrum in the buffer, and IFFT its samples',
    buffers: { complex: { frames: SIZE }, polar: { frames: SIZE }, samples: { frames: SIZE } },
    signals(scope) {
      const { complex, polar, samples } = scope.buffers;
      fft(scope.sound(), { buffer: complex });
      kr('PV_MagAbove', fft(scope.sound(), { buffer: polar }), 0);
      ifft(fft(scope.sound(), { buffer: samples }));
      return [complex, polar, samples].map((buffer) => contents(buffer));
    },
  },
  ...[16, 64].map((size) => ({
    name: `FFT and IFFT of ${size} control values`,
    blockSize: 4,
    seconds: 0.02,
    signals: ({ sound }: Scope) =>
      kr('IFFT', kr('PV_PhaseShift90', fft(sound('kr'), { buffer: localBuf(size) })), 0, 0),
  })),
  ...[1, 128].map((blockSize) => ({
    name: `FFT and IFFT in blocks of ${blockSize}`,
    blockSize,
    sampleRate: 44100,
    signals: ({ sound }: Scope) => ifft(kr('PV_BinShift', fft(sound()), 1.5, 0, 0)),
  })),
  {
    name: 'FFT and IFFT of long frames',
    seconds: 0.8,
    signals: ({ sound }) =>
      [2048, 65536].map((size) => ifft(kr('PV_Conj', fft(sound(), { buffer: localBuf(size), hop: 0.25 })))),
  },
  {
    name: 'FFT and IFFT refuse sizes that are no power of two, or less than a block',
    silent: true,
    firstSample: false,
    signals: ({ sound }) => [
      ...[300, 32].map((size) => ifft(fft(sound(), { buffer: localBuf(size) }))),
      ifft(fft(sound(), { length: 100 }), 0, 100),
    ],
  },
  {
    name: 'FFT and IFFT stop when their buffer is resized',
    buffers: { frames: { frames: SIZE } },
    signals: ({ sound, buffers }) => ifft(fft(sound(), { buffer: buffers.frames })),
    commands: ({ buffers }) => [[0.02, ['/b_alloc', buffers.frames, 2 * SIZE, 1]]],
  },
  {
    name: 'FFTTrigger',
    buffers: { source: { frames: SIZE, samples: (i) => Math.sin(i * i) } },
    signals: ({ buffers }) =>
      [0.5, 1, 0.1, 1.6].map((hop) =>
        ifft(kr('PV_Copy', kr('FFTTrigger', buffers.source, hop, 0), localBuf(SIZE))),
      ),
  },
  {
    name: 'FFTTrigger on polar bins',
    buffers: { source: { frames: SIZE, samples: (i) => 9 * Math.sin(i * i) } },
    signals: ({ buffers }) => ifft(kr('PV_Copy', kr('FFTTrigger', buffers.source, 0.5, 1), localBuf(SIZE))),
  },

  pv('PV_MagAbove', 1, thresholds),
  pv('PV_MagBelow', 1, thresholds),
  pv('PV_MagClip', 1, thresholds),
  pv('PV_LocalMax', 1, thresholds),
  pv('PV_MagSquared', 1),
  pv('PV_MagSmear', 1, ({ sweep }) => each(sweep('kr', -2, 20), 1, 1000)),
  pv('PV_MagFreeze', 1, ({ gate }) => each(gate('kr'), 0, 1)),
  pv('PV_MagNoise', 1, undefined, seeded),

  pv('PV_PhaseShift90', 1),
  pv('PV_PhaseShift270', 1),
  pv('PV_Conj', 1),
  pv('PV_PhaseShift', 1, ({ sweep, gate }) => [
    [sweep('kr', -9, 9), gate('kr')],
    [1, 0],
    [-2.1, 1],
    [0.7, 0.5],
  ]),
  pv(
    'PV_Diffuser',
    1,
    ({ trigger, gate, sweep }) => each(gate('kr'), trigger('kr'), sweep('kr', -0.5, 1.5), 1, 0),
    seeded,
  ),
  pv('PV_ConformalMap', 1, ({ sweep }) => [
    [sweep('kr', -0.01, 0.01), sweep('kr', -0.02, 0.02)],
    [0, 0],
    [2, -3],
  ]),

  pv('PV_BinShift', 1, (scope) => shifts(scope).flatMap((list) => [0, 1].map((blend) => [...list, blend]))),
  pv('PV_MagShift', 1, shifts),
  {
    // The sum of places rounds up, down and to even, and its errors add up to whole bins.
    name: 'PV_BinShift of long frames',
    seconds: 0.4,
    signals({ sound }) {
      const input = sound();
      return [1.0594631, 1 + 2 ** -13, 1 + 3 * 2 ** -12, 0.7, 2.9, 700].flatMap((stretch, i) =>
        [0, 1].map((blend) =>
          ifft(kr('PV_BinShift', fft(input, { buffer: localBuf(16384) }), stretch, i * 0.3 - 0.6, blend)),
        ),
      );
    },
  },

  ...['PV_Add', 'PV_Mul', 'PV_Max', 'PV_Min', 'PV_MagMul', 'PV_CopyPhase', 'PV_Copy'].map((name) =>
    pv(name, 2),
  ),
  {
    // A divisor from an FFT would have bins near zero, where the quotient is the transform's rounding error.
    name: 'PV_Div',
    buffers: { divisor: { frames: SIZE, samples: (i) => (i % 3 ? 1.1 : -1.2) + Math.sin(i * i) } },
    signals({ sound, buffers }) {
      const divisor = kr('FFTTrigger', buffers.divisor, 0.5, 0);
      const copy = kr('PV_Copy', divisor, localBuf(SIZE));
      return [ifft(kr('PV_Div', fft(sound()), divisor)), ifft(kr('PV_Div', copy, copy))];
    },
  },
  pv('PV_MagDiv', 2, ({ sweep }) => each(sweep('kr', 0.5, 3), 0.0001)),
  {
    name: 'PV_Mul and PV_Add with one buffer twice, with unequal sizes, and out of step',
    signals({ sound }) {
      const own = fft(sound());
      return [
        ifft(kr('PV_Mul', own, own)),
        ifft(kr('PV_Add', fft(sound()), fft(sound(), { buffer: localBuf(2 * SIZE), hop: 0.25 }))),
        ifft(kr('PV_Add', fft(sound()), fft(sound(), { hop: 0.75 }))),
      ];
    },
  },
  {
    name: 'PV_BrickWall in a later synth than its FFT',
    buffers: { frames: { frames: SIZE } },
    signals({ sound, buffers, bus }) {
      kr('Out', bus, fft(sound(), { buffer: buffers.frames }));
      return undefined;
    },
    defs: {
      later(scope) {
        kr('PV_BrickWall', kr('In', scope.bus), controls({ wipe: 0.2 }).wipe);
        return contents(scope.buffers.frames);
      },
    },
    commands: ({ synth, node, group }) => [[0.01, synth('later', node + 1, 1, group)]],
  },

  pv('PV_BrickWall', 1, wipes),
  pv('PV_BinWipe', 2, wipes),
  pv('PV_RectComb', 1, combs),
  pv('PV_RectComb2', 2, combs),
  pv('PV_RandComb', 1, randomWipes, seeded),
  pv('PV_RandWipe', 2, randomWipes, seeded),
  pv(
    'PV_BinScramble',
    1,
    (scope) => randomWipes(scope).map(([wipe, trig], i) => [wipe, [0.2, 0, 3, 0.05][i], trig]),
    seeded,
  ),

  {
    name: 'Unpack1FFT and PackFFT on all bins',
    signals: ({ sound, sweep }) => [
      ifft(pvcalc(smallFft(sound()), 64, swapped)),
      ifft(pvcalc(kr('PV_MagAbove', smallFft(sound()), 1), 64, (bins) => bins.reverse())),
      ifft(
        pvcalc(smallFft(sound()), 64, (bins) =>
          bins.map(([magnitude], i) => (i % 2 ? [sweep('kr', 0, 2), i] : [magnitude, 0])),
        ),
      ),
    ],
  },
  {
    name: 'Unpack1FFT and PackFFT on some bins',
    signals: ({ sound }) =>
      [{ from: 3, to: 9 }, { to: 5, clears: 1 }, { from: 4, to: 20, clears: 1 }, { from: 5 }].map((range) =>
        ifft(pvcalc(smallFft(sound()), 64, swapped, range)),
      ),
  },
  {
    name: 'Unpack1FFT through operators into PackFFT',
    signals({ sound, sweep }) {
      const gain = sweep('kr', 0, 2);
      const scaled = (bins) => bins.map(([magnitude, phase], i) => [magnitude.mul(gain), phase.add(i)]);
      return ifft(pvcalc(fft(sound()), SIZE, scaled));
    },
  },
  {
    name: 'PackFFT of bins that keep their phase',
    signals({ sound }) {
      const changed = (bins) => bins.map(([magnitude, phase], i) => [magnitude.sub(i % 3), phase]);
      const withZeros = kr('PV_BrickWall', smallFft(sound()), 0.4);
      return [smallFft(sound()), withZeros].map((chain) => ifft(pvcalc(chain, 64, changed)));
    },
  },
  {
    name: 'Unpack1FFT read between frames',
    signals({ sound }) {
      const chain = fft(sound());
      const streams = [0, 2, SIZE / 2].flatMap((bin) =>
        [0, 1].map((measure) => dr('Unpack1FFT', chain, SIZE, bin, measure)),
      );
      const everyBlock = kr('FFTTrigger', localBuf(64), 1, 0);
      return ifft(kr('PackFFT', everyBlock, 64, 1, 3, 1, streams.length, ...streams));
    },
  },

  onsets('PV_JensenAndersen', [1, 0, 0, 0], [0.003, 0.02]),
  onsets('PV_JensenAndersen', [0, 1, 0, 0], [0.1, 0.4]),
  onsets('PV_JensenAndersen', [0, 0, 1, 0], [0.02, 0.1]),
  onsets('PV_JensenAndersen', [0.25, 0.25, 0.25, 2], [0.1, 0.6]),
  onsets('PV_HainsworthFoote', [1, 0], [0.3, 0.7]),
  onsets('PV_HainsworthFoote', [0.1, 1], [0.08, 0.15]),
] satisfies Family;
