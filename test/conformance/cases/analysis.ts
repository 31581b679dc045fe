// Pitch, and the units that listen to an FFT chain or to control buses.
import { ar, ir, kr, localBuf, type Case, type Family, type Input, type Scope } from '../index.js';

/** Loudness reads the buffer at its start, and scsynth's LocalBuf holds leftovers unless cleared. */
function fft(input, size: number) {
  const buffer = localBuf(size);
  ir('ClearBuf', buffer);
  return kr('FFT', buffer, input, 0.5, 0, 1, 0);
}
const polar = (chain) => kr('PV_MagAbove', chain, 0);
const silence = () => ar('DC', 0);
/** Its level and its brightness both move. */
const changing = ({ sound, sweep }: Scope) =>
  sound()
    .mul(sweep('ar', 0.01, 1))
    .add(sound().mul(sweep('ar', 0, 0.3)));

/** Bursts of sound, so many a second. */
const drums = ({ sound }: Scope, tempo: Input) =>
  sound().mul(ar('Decay', ar('Impulse', tempo, 0), 0.15).add(0.01));

const OTHER_CLOCKS = [
  { sampleRate: 44100, blockSize: 128 },
  { sampleRate: 96000, blockSize: 32 },
];
const atEveryClock = (first: Case): Case[] => [
  first,
  ...OTHER_CLOCKS.map((clock) => ({ ...first, ...clock, name: `${first.name} at ${clock.sampleRate} Hz` })),
];

const PITCH = {
  initFreq: 440,
  minFreq: 60,
  maxFreq: 4000,
  execFreq: 100,
  maxBinsPerOctave: 16,
  median: 1,
  ampThreshold: 0.01,
  peakThreshold: 0.5,
  downSample: 1,
  clar: 1,
};
const pitch = (input, settings = {}) =>
  kr.multi(2, 'Pitch', input, ...Object.values({ ...PITCH, ...settings }));
const glissando = (from: number, to: number) => ar('LFSaw', kr('XLine', from, to, 0.3, 0), 0);
const pitches = (name: string, input: (scope: Scope) => Input, settings: object[], seconds = 0.3): Case => ({
  name: `Pitch ${name}`,
  seconds,
  signals(scope) {
    const heard = input(scope);
    return settings.map((it) => pitch(heard, it));
  },
});

const onsets = (
  chain,
  {
    threshold = 0.5 as Input,
    type = 3,
    relax = 1,
    floor = 0.1 as Input,
    gap = 10,
    span = 11,
    whitens = 1,
    raw = 0,
  },
) => kr('Onsets', chain, threshold, type, relax, floor, gap, span, whitens, raw);
const ONSET_TYPES = [0, 1, 2, 3, 4, 5, 6];

/** Triads that climb by semitones. */
const triads = (third: number) => {
  const root = kr('PulseCount', kr('Impulse', 14, 0), 0).add(52);
  return [0, third, 7].map((step) => ar('LFSaw', root.add(step).midicps(), 0)).reduce((a, b) => a.add(b));
};

const beatTrack = (input, lock: Input = 0) => kr.multi(4, 'BeatTrack', fft(input, 1024), lock);
const after = (seconds: number) => kr('Line', 0, 1, 2 * seconds, 0);

/** Puts the envelopes of pulses at these tempi on the case's buses, and returns the first bus. */
function features({ bus }: Scope, ...tempi: number[]) {
  kr(
    'Out',
    bus,
    tempi.map((tempo) => kr('Decay', kr('Impulse', tempo, 0.3), 0.4)),
  );
  return bus;
}
const beatTrack2 = (
  bus,
  { count = 1, window = 2, accuracy = 0.02, lock = 0 as Input, weights = -2.1 as Input },
) => kr.multi(6, 'BeatTrack2', bus, count, window, accuracy, lock, weights);

export default [
  atEveryClock(
    pitches('of a glissando', () => glissando(70, 3000), [{}, { clar: 0 }, { median: 7 }, { median: 4 }]),
  ),
  pitches('searching', () => glissando(900, 50), [
    { maxBinsPerOctave: 3 },
    { maxBinsPerOctave: 100 },
    { maxBinsPerOctave: 1 },
    { peakThreshold: 0.9 },
    { minFreq: 200, maxFreq: 500 },
    { execFreq: 10 },
    { execFreq: 4000, minFreq: 300 },
    { downSample: 3 },
    { downSample: 1000, minFreq: 20 },
  ]),
  pitches('at the ends of its range', () => glissando(350, 800), [
    { minFreq: 410, maxFreq: 700, execFreq: 700, maxBinsPerOctave: 200, peakThreshold: 0.1 },
    { minFreq: 400, execFreq: 3000, downSample: 5, median: 50 },
  ]),
  pitches('of a square wave', () => ar('LFPulse', kr('XLine', 50, 200, 0.3, 0), 0, 0.5).madd(2, -1), [
    { minFreq: 40, maxBinsPerOctave: 200, peakThreshold: 0, execFreq: 700 },
  ]),
  pitches('with a threshold below zero', () => glissando(900, 100), [
    { peakThreshold: -0.01 },
    { peakThreshold: -0.2 },
    { peakThreshold: -1.5 },
  ]),
  pitches('of bursts', (scope) => drums(scope, 7), [{}, { ampThreshold: 0.2 }, { ampThreshold: 0 }]),
  pitches('of silence', silence, [{}, { ampThreshold: 0, initFreq: -3 }]),
  pitches('of a control', () => kr('SinOsc', 31, 0), [{ minFreq: 10 }, { minFreq: 15, downSample: 2 }], 0.6),

  atEveryClock({
    name: 'SpecCentroid, SpecFlatness and SpecPcile',
    seconds: 0.1,
    signals(scope) {
      const input = changing(scope);
      const chains = () => [fft(input, 256), fft(input, 2048), polar(fft(input, 512)), fft(silence(), 256)];
      return [
        ...['SpecCentroid', 'SpecFlatness'].map((name) => chains().map((chain) => kr(name, chain))),
        chains().map((chain) => kr('SpecPcile', chain, 0.7, 1, 0)),
      ];
    },
  }),
  {
    name: 'SpecFlatness with empty bins',
    signals: ({ sound }) =>
      [kr('PV_MagAbove', fft(sound(), 256), 0.1), kr('PV_BrickWall', fft(sound(), 256), 0.5)].map((chain) =>
        kr('SpecFlatness', chain),
      ),
  },
  ...[0, 1].flatMap((interpolate) =>
    [0, 1].map((binout): Case => ({
      name: `SpecPcile interpolate=${interpolate} binout=${binout}`,
      signals(scope) {
        const chain = fft(changing(scope), 256);
        return [scope.sweep('kr', 0, 0.99), 0.5, 0, -1, 2].map((fraction) =>
          kr('SpecPcile', chain, fraction, interpolate, binout),
        );
      },
    })),
  ),

  atEveryClock({
    name: 'Loudness',
    seconds: 0.2,
    signals(scope) {
      const input = changing(scope);
      const chain = fft(input, 1024);
      return [
        [
          [0.25, 1],
          [0, 100],
          [0.99, 0],
          [scope.sweep('kr', -1, 1), scope.sweep('kr', -1, 6)],
        ].map((masks) => kr('Loudness', chain, ...masks)),
        [0, 1e-4, 0.01, 100].map((level) => kr('Loudness', fft(input.mul(level), 1024), 0.25, 6)),
        [fft(input, 2048), polar(fft(input, 1024))].map((other) => kr('Loudness', other, 0.25, 6)),
      ];
    },
  }),
  {
    name: 'Loudness of a tone through every band',
    seconds: 1,
    signals: () =>
      [0.001, 0.03, 1].map((level) =>
        kr('Loudness', fft(ar('SinOsc', kr('XLine', 40, 23000, 1, 0), 0).mul(level), 1024), 0.25, 100),
      ),
  },

  atEveryClock({
    name: 'MFCC',
    seconds: 0.1,
    signals: (scope) => kr.multi(42, 'MFCC', fft(changing(scope), 1024), 42),
  }),
  {
    name: 'MFCC of silence, of polar bins and of a longer frame',
    signals: ({ sound }) =>
      [fft(silence(), 1024), polar(fft(sound(), 1024)), fft(sound(), 2048)].map((chain) =>
        kr.multi(3, 'MFCC', chain, 3),
      ),
  },

  ...ONSET_TYPES.map((type): Case => ({
    name: `Onsets odftype=${type}`,
    seconds: 0.5,
    signals(scope) {
      const input = drums(scope, 9);
      const [chain, longer] = [fft(input, 512), fft(input, 1024)];
      return [
        [{}, { whitens: 0 }, { relax: 0.05, floor: 0.001 }, { relax: 0 }].map((it) =>
          onsets(chain, { type, raw: 1, ...it }),
        ),
        onsets(longer, { type, raw: 1, floor: scope.sweep('kr', 0.01, 2) }),
        [0.1, 0.5].map((threshold) => onsets(chain, { type, threshold })),
      ];
    },
  })),
  atEveryClock({
    name: 'Onsets picking peaks',
    seconds: 0.5,
    signals(scope) {
      const chain = fft(drums(scope, 13), 512);
      return [
        { gap: 0, threshold: 0.02 },
        { gap: 20 },
        { gap: -1 },
        { span: 4 },
        { span: 1 },
        { span: 40 },
        { threshold: scope.sweep('kr', -0.1, 1), gap: 1 },
      ].map((it) => onsets(chain, { threshold: 0.2, ...it }));
    },
  }),

  atEveryClock({
    name: 'KeyTrack',
    seconds: 0.8,
    signals: ({ sweep }) =>
      [3, 4].map((third) => {
        const chain = fft(triads(third), 4096);
        return [
          [2, 0.5],
          [0.1, 0],
          [0, 0.9],
          [sweep('kr', -0.1, 1), sweep('kr', 0, 1)],
        ].map((leaks) => kr('KeyTrack', chain, ...leaks));
      }),
  }),

  // scsynth's BeatTrack reads memory that it has not cleared. A clock to itself gives each case a fresh server.
  {
    name: 'BeatTrack',
    seconds: 12,
    sampleRate: 44100,
    blockSize: 32,
    signals(scope) {
      const input = drums(scope, kr('Line', 2.3, 1.9, 12, 0));
      return [beatTrack(input), beatTrack(input, after(6)), beatTrack(silence())];
    },
  },
  {
    name: 'BeatTrack with rounds cut short',
    seconds: 9,
    blockSize: 128,
    signals: (scope) => beatTrack(drums(scope, 2.2)),
  },

  {
    // Negative weights mean those of buffer 0.
    name: 'BeatTrack2',
    ownRender: true,
    seconds: 6,
    signals(scope) {
      const bus = features(scope, 2.2, 1.5, 1.52);
      return [{}, { count: 3 }, { window: 3, accuracy: 0.05 }, { lock: after(3) }, { weights: -1.5 }].map(
        (it) => beatTrack2(bus, it),
      );
    },
  },
  {
    name: 'BeatTrack2 with weights',
    ownRender: true,
    seconds: 5,
    sampleRate: 44100,
    buffers: { slow: { frames: 120, samples: (tempo) => 1 - tempo / 130 } },
    signals(scope) {
      const bus = features(scope, 2.2);
      return [scope.buffers.slow, -2.1].map((weights) => beatTrack2(bus, { weights }));
    },
  },
  {
    name: 'BeatTrack2 voting among sparse features',
    ownRender: true,
    seconds: 4,
    signals({ bus }) {
      kr('Out', bus, [kr('DC', 0), kr('Impulse', 0.9, 0.5).mul(50), kr('Impulse', 2.6, 0).sub(0.001)]);
      return [2, 3].map((count) => beatTrack2(bus, { count, window: 1.3, accuracy: 0.05 }));
    },
  },
  {
    name: 'BeatTrack2 in blocks too long for a round',
    seconds: 1.5,
    blockSize: 256,
    signals: (scope) => beatTrack2(features(scope, 2.2), {}),
  },
] satisfies Family;
