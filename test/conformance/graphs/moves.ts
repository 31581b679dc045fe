// The ways in which a random graph grows, by theme. Each move adds a few units, and returns their signals.
// None meets a case of docs/differences.md, such as Dxrand's first item.
import { ar, binary, dr, env, ir, kr, localBuf, unary, type Input, type Signal } from '../index.js';
import { effects } from './effects.js';
import { at, type Patch, type Rate } from './patch.js';

export type Move = (p: Patch, rate: Rate) => Signal | Signal[];

/** Frequencies and times are given for audio rate, and scaled for control rate. */
const hertz = (p: Patch, rate: Rate, low: number, high: number, fastest = rate) =>
  rate === 'ar' ? p.parameter(fastest, low, high) : p.parameter('kr', low / 30, high / 30);
const variant = (p: Patch, names: string) => p.random.pick(names.split(' '));
const exactly = (p: Patch, rate: Rate, signal: Signal) => (p.exact[rate].push(signal), signal);
const firing = (p: Patch, rate: Rate, signal: Signal) => (p.triggers[rate].push(signal), signal);
const some = <T>(p: Patch, most: number, make: () => T) =>
  Array.from({ length: 1 + p.random.int(most) }, make);

const arithmetic: Move[] = [
  (p, rate) => unary(p.random.pick(['neg', 'abs', 'tanh', 'softclip', 'distort', 'sin']), p.signal(rate)),
  (p, rate) => {
    const operator = p.random.pick(['add', 'sub', 'mul', 'min', 'max', 'absdif', 'hypot'] as const);
    const [a, b] = [p.signal(rate), p.operand(rate)];
    return (p.random.chance(0.5) ? binary(operator, a, b) : binary(operator, b, a)).softclip();
  },
  (p, rate) => {
    const twice = p.signal(rate);
    return p.random
      .pick([() => twice.mul(twice), () => twice.add(twice), () => twice.madd(twice, twice)])()
      .distort();
  },
  (p, rate) => p.signal(rate).madd(p.operand(rate), p.operand(rate)).distort(),
  (p, rate) => at[rate]('Sum3', p.signal(rate), p.signal(rate), p.operand(rate)).mul(0.4),
  (p, rate) => at[rate](variant(p, 'Clip Fold'), p.signal(rate), p.parameter(rate, -1, -0.3), 0.7),
  (p, rate) => (rate === 'ar' ? ar('K2A', p.signal('kr')) : kr('A2K', p.signal('ar'))),
  (p) => kr(variant(p, 'OnePole OneZero'), p.signal('ar'), 0.4),
  (p, rate) => at[rate].multi(2, variant(p, 'Pan2 LinPan2'), p.signal(rate), p.parameter(rate, -1, 1), 1),
  (p, rate) => at[rate].multi(2, 'Rotate2', p.signal(rate), p.signal(rate), p.parameter('kr', -1, 1)),
  (p, rate) => at[rate]('XFade2', p.signal(rate), p.signal(rate), p.parameter(rate, -1, 1), 0.8),
  (p, rate) =>
    at[rate](
      'Select',
      p.parameter(rate, 0, 3),
      [0, 1, 2].map(() => p.signal(rate)),
    ),
];

const voices: Move[] = [
  (p, rate) => at[rate]('SinOsc', hertz(p, rate, 100, 2000), p.operand(rate)),
  (p, rate) => at[rate](variant(p, 'LFSaw LFTri LFPar LFCub'), hertz(p, rate, 100, 900), 0.3),
  (p, rate) =>
    at[rate](variant(p, 'LFPulse VarSaw'), hertz(p, rate, 100, 900), 0.1, p.parameter('kr', 0.2, 0.8)),
  (p) => ar(variant(p, 'Pulse Blip'), p.parameter('kr', 100, 900), p.parameter('kr', 0.2, 0.8)),
  (p) => ar('Saw', p.parameter('kr', 100, 900)),
  (p, rate) => at[rate](variant(p, 'LPF HPF'), p.signal(rate), hertz(p, rate, 500, 3000, 'kr')),
  (p, rate) => {
    const name = variant(p, 'RLPF RHPF BPF BRF Resonz');
    return at[rate](name, p.signal(rate), hertz(p, rate, 800, 3000, 'kr'), p.parameter('kr', 0.6, 1));
  },
  (p) => ar(variant(p, 'BLowPass BHiPass BAllPass'), p.signal('ar'), p.parameter('kr', 800, 3000), 1),
  (p) => ar('MoogFF', p.signal('ar'), p.parameter('kr', 800, 5000), 1.5, 0),
  (p, rate) => at[rate](variant(p, 'OnePole OneZero LeakDC'), p.signal(rate), p.parameter('kr', 0.1, 0.9)),
  (p, rate) => at[rate](variant(p, 'Lag Lag2 Lag3'), p.signal(rate), p.parameter('kr', 0.001, 0.01)),
  (p, rate) => at[rate](variant(p, 'LPZ1 HPZ1 LPZ2 BRZ2 Delay1'), p.signal(rate)),
  (p, rate) => at[rate]('Median', 3, p.signal(rate)),
  (p, rate) => at[rate](variant(p, 'Amplitude Slew'), p.signal(rate), 0.004, 0.01),
  (p, rate) =>
    at[rate](variant(p, 'DelayN DelayL DelayC'), p.signal(rate), 0.02, p.parameter(rate, 0.003, 0.01)),
  (p) => {
    const name = variant(p, 'Comb Allpass') + variant(p, 'N L C');
    return ar(name, p.signal('ar'), 0.01, p.parameter('ar', 0.002, 0.005), 0.01).mul(0.7);
  },
  (p) => ar('FreeVerb', p.signal('ar'), p.parameter('kr', 0, 1), 0.5, 0.5),
];

const events: Move[] = [
  (p, rate) => firing(p, rate, at[rate]('Impulse', p.parameter('kr', 70, 250), 0)),
  (p, rate) => firing(p, rate, at[rate](variant(p, 'Trig1 TDelay'), p.trigger(rate), 0.004)),
  (p, rate) => firing(p, rate, at[rate]('PulseDivider', p.trigger(rate), 2, 0)),
  (p, rate) => firing(p, rate, at[rate]('ToggleFF', p.trigger(rate))),
  (p) => firing(p, 'kr', kr('T2K', p.trigger('ar'))),
  (p, rate) => at[rate](variant(p, 'Latch Gate Peak'), p.signal(rate), p.trigger(rate)),
  (p, rate) => at[rate]('Decay2', p.trigger(rate), 0.001, 0.01).distort(),
  (p, rate) => at[rate]('Sweep', p.trigger(rate), p.parameter(rate, 5, 15)),
  (p, rate) => at[rate]('Stepper', p.trigger(rate), 0, -3, 3, 2, 0).mul(0.3),
  (p, rate) => at[rate]('Line', p.operand(rate), p.operand(rate), 0.03, 0),
  (p, rate) => {
    const shape = env([0, p.operand('kr'), 0.5, 0], [0.003, 0.006], p.random.pick(['lin', 'sin', -3]));
    return at[rate]('EnvGen', p.trigger(rate === 'ar' ? p.rate() : rate), 1, 0, 1, 0, shape);
  },
];

const noise: Move[] = [
  (p, rate) => exactly(p, rate, at[rate](variant(p, 'WhiteNoise ClipNoise GrayNoise'))),
  (p, rate) => at[rate](variant(p, 'PinkNoise BrownNoise')),
  (p, rate) =>
    at[rate](variant(p, 'LFNoise0 LFNoise1 LFNoise2 LFDNoise1 LFDNoise3'), hertz(p, rate, 900, 4000)),
  (p, rate) => firing(p, rate, at[rate](variant(p, 'Dust Dust2'), p.parameter('kr', 200, 400))),
  (p, rate) => at[rate](variant(p, 'TRand TIRand'), -1, 1, p.trigger(rate)),
  (p, rate) => firing(p, rate, at[rate]('CoinGate', 0.6, p.trigger(rate))),
  (p, rate) => p.signal(rate).mul(ir('Rand', p.operand(rate), 1)),
];

const bus = (p: Patch) => p.scope.bus.add(p.random.int(3));
const buses: Move[] = [
  (p, rate) => (
    at[rate](
      variant(p, 'Out Out ReplaceOut'),
      bus(p),
      some(p, 2, () => p.signal(rate)),
    ),
    []
  ),
  (p, rate) => (at[rate]('XOut', bus(p), p.parameter('kr', 0, 1), p.signal(rate)), []),
  (p, rate) => at[rate].multi(1 + p.random.int(2), 'In', bus(p)).map((it) => it.distort()),
  (p) => ar('InFeedback', bus(p)).distort().mul(0.3),
];

const FRAMES = 512;
function buffer(p: Patch): Signal {
  if (p.random.chance(0.4)) return p.scope.buffers.table;
  return p.shared('buffer', () => {
    const made = localBuf(FRAMES);
    ir('ClearBuf', made);
    return made;
  });
}
const position = (p: Patch, rate: Rate) =>
  at[rate]('Phasor', 0, p.random.pick([1, 0.5, 2, 1.25]), p.random.int(40), FRAMES, 0);
const buffers: Move[] = [
  (p, rate) => (at[rate]('BufWr', buffer(p), position(p, rate), 1, p.signal(rate).distort().mul(0.7)), []),
  (p, rate) => (at[rate]('RecordBuf', buffer(p), 0, 0.4, 0.4, 1, 1, p.trigger('kr'), 0, p.signal(rate)), []),
  (p, rate) => at[rate]('BufRd', buffer(p), position(p, rate), 1, p.random.pick([1, 2, 4])),
  (p, rate) => at[rate]('PlayBuf', buffer(p), p.parameter('kr', -2, 2), p.trigger(rate), 9, 1, 0),
  (p, rate) => at[rate](variant(p, 'Index IndexL WrapIndex'), buffer(p), p.parameter(rate, 0, 60)),
  (p) =>
    ar(
      variant(p, 'BufDelayN BufDelayL'),
      buffer(p),
      p.signal('ar').mul(0.5),
      p.parameter('kr', 0.002, 0.009),
    ),
  (p, rate) => at[rate]('Demand', p.trigger(rate), 0, dr('Dbufrd', buffer(p), dr('Dseries', 99, 3, 7), 1)),
];

const BINS = 128;
function chain(p: Patch, hop: number): Signal {
  const input = p.signal('ar').add(p.exact.ar[0]).mul(0.5);
  let frames = kr('FFT', localBuf(2 * BINS), input, hop, p.random.int(2), 1, 0);
  for (let step = p.random.int(3); step > 0; step--) {
    frames = p.random.pick([
      () => kr('PV_BrickWall', frames, p.parameter('kr', -0.5, 0.5)),
      () => kr('PV_BinShift', frames, p.parameter('kr', 0.5, 2), 1, 0),
      () => kr(variant(p, 'PV_Conj PV_PhaseShift90'), frames),
      () => (p.seeded ? kr('PV_RandComb', frames, 0.4, p.trigger('kr')) : frames),
      () => kr('PV_Copy', frames, localBuf(2 * BINS)),
      () => kr('PV_Add', frames, chain(p, hop)),
    ])();
  }
  return frames;
}
const spectra: Move[] = [
  (p) => ar('IFFT', chain(p, p.random.pick([0.25, 0.5])), 0, 0).distort(),
  (p) => {
    const frames = chain(p, 0.5);
    const magnitudes = some(p, 3, () => dr('Unpack1FFT', frames, 2 * BINS, p.random.int(BINS), 0));
    return kr.multi(magnitudes.length, 'Demand', frames.ge(0), 0, magnitudes).map((it) => it.distort());
  },
];

/** Values within -1 and 1. A stream may have several readers. */
function stream(p: Patch, depth: number): Signal {
  const item = (): Input =>
    depth > 0 && p.random.chance(0.5) ? stream(p, depth - 1) : p.parameter('kr', -1, 1);
  const count = () => (depth === 2 && p.random.chance(0.6) ? Infinity : 1 + p.random.int(3));
  const drawn = [
    () => dr(variant(p, 'Drand Dshuf'), count(), some(p, 4, item)),
    () => dr('Dwhite', count(), -1, 1),
    () => dr('Dbrown', count(), -1, 1, 0.3),
    () => dr('Dswitch1', dr('Diwhite', count(), 0, 1), item(), item()),
  ];
  const make = p.random.pick([
    ...(p.seeded ? drawn : []),
    () => dr('Dseq', count(), some(p, 4, item)),
    () => dr('Dser', count(), some(p, 4, item)),
    () => dr('Dseries', 4, -0.9, 0.4),
    () => dr('Dgeom', count(), 0.9, -0.8),
    () => dr('Ddup', 2, dr('Dseq', count(), item(), item())),
    () => dr('Dswitch', dr('Dseq', count(), 1, 0), item(), item()),
    () => dr('Dseq', count(), item(), 0.5).mul(item()),
  ]);
  return p.shared(`stream ${depth}`, make, 0.8);
}
const reset = (p: Patch, rate: Rate) => (p.random.chance(0.5) ? p.trigger(rate) : 0);
const streams: Move[] = [
  (p, rate) => {
    const sources = some(p, 2, () => stream(p, 2));
    return at[rate].multi(sources.length, 'Demand', p.trigger(rate), reset(p, rate), sources);
  },
  (p, rate) => at[rate]('Duty', dr('Dseq', Infinity, 0.003, 0.0051), reset(p, rate), 0, stream(p, 2)),
  (p, rate) => at[rate]('TDuty', p.parameter('kr', 0.002, 0.004), reset(p, rate), 0, stream(p, 2), 0),
];

export const THEMES = { arithmetic, voices, events, noise, buses, buffers, spectra, streams, effects };
export const TABLE = { frames: FRAMES, samples: (index: number) => ((index * 37) % 101) / 64 - 0.75 };
