// Moves that put one audio-rate unit of many kinds among the others, where scsynth lets it write over its inputs.
import { ar, kr, type Input, type Signal } from '../index.js';
import type { Move } from './moves.js';
import type { Patch } from './patch.js';

/** A number, or what stands for an input: a range is a parameter, at control rate unless it says otherwise. */
type Slot = number | 'in' | 'trigger' | 'wave' | [low: number, high: number, fastest?: 'ar'];

const PAN: Slot = [-1, 1];
const FREQ: Slot = [400, 2000];
const DECAY: Slot = [0.001, 0.004];
const PART: Slot = [0.1, 0.8];

/** Names, the number of outputs, and the inputs. */
const UNITS: [string, number, ...Slot[]][] = [
  ['Balance2', 2, 'in', 'in', [-1, 1, 'ar'], PART],
  ['LinXFade2', 1, 'in', 'in', [-1, 1, 'ar']],
  ['Pan4', 4, 'in', PAN, PAN, PART],
  ['PanAz', 3, 'in', [-1, 1, 'ar'], PART, 2, 0.5],
  ['PanB', 4, 'in', PAN, PAN, PART],
  ['PanB2', 3, 'in', PAN, PART],
  ['BiPanB2', 3, 'in', 'in', PAN, PART],
  ['Sum4', 1, 'in', 'in', 'in', 'in'],
  ['Hilbert', 2, 'in'],
  ['FreqShift', 1, 'in', [-300, 300, 'ar'], [-1, 1, 'ar']],
  ['FreeVerb2', 2, 'in', 'in', PART, PART, PART],
  ['GVerb', 2, 'in', 3, 0.5, PART, PART, 15, 0.5, 0.3, 0.3, 4],
  ['Ringz', 1, 'in', FREQ, DECAY],
  ['Formlet', 1, 'in', FREQ, 0.0005, DECAY],
  ['Klank', 1, 'in', 1, 0, 1, 800, 0.1, 0.003, 1900, 0.1, 0.005],
  ['TwoPole TwoZero APF', 1, 'in', FREQ, PART],
  ['MidEQ BPeakEQ BLowShelf BHiShelf', 1, 'in', FREQ, 1, [-6, 6]],
  ['BBandPass BBandStop', 1, 'in', FREQ, 1],
  ['FOS', 1, 'in', PART, PART, PART],
  ['SOS', 1, 'in', PART, 0.2, 0.1, PART, -0.3],
  ['Integrator PeakFollower', 1, 'in', PART],
  ['Decay', 1, 'in', DECAY],
  ['LagUD Lag2UD Lag3UD', 1, 'in', DECAY, DECAY],
  ['HPZ2 BPZ2', 1, 'in'],
  ['Limiter', 1, 'in', PART, 0.002],
  ['Compander', 1, 'in', 'in', PART, 1, 0.5, 0.002, 0.01],
  ['RunningSum', 1, 'in', 5],
  ['RunningMax RunningMin', 1, 'in', 'trigger'],
  ['Pluck', 1, 'in', 'trigger', 0.01, DECAY, 0.02, PART],
  ['Convolution2', 1, 'in', 'wave', 0, 128],
  ['Spring', 1, 'in', [2000, 9000], PART],
  ['GrainSin', 2, 'trigger', 0.01, [400, 2000, 'ar'], [-1, 1, 'ar'], -1, 32],
  ['GrainIn', 2, 'trigger', 0.01, 'in', [-1, 1, 'ar'], -1, 32],
  ['GrainBuf', 2, 'trigger', 0.004, 'wave', [0.5, 1, 'ar'], PART, 2, PAN, -1, 32],
  ['TGrains', 2, 'trigger', 'wave', [0.5, 1, 'ar'], 0.005, 0.004, [-1, 1, 'ar'], PART, 2],
  ['Osc', 1, 'wave', [100, 900, 'ar'], [-1, 1, 'ar']],
  ['COsc', 1, 'wave', FREQ, 9],
  ['Formant', 1, [100, 300], FREQ, FREQ],
  ['SyncSaw', 1, [100, 300, 'ar'], [400, 900, 'ar']],
  ['SinOscFB', 1, FREQ, PART],
  ['LFGauss', 1, 0.01, PART, 0, 1, 0],
  ['Phasor', 1, 'trigger', [0.001, 0.01, 'ar'], 0, 1, 0.5],
  ['Timer', 1, 'trigger'],
  ['PulseCount SetResetFF', 1, 'trigger', 'trigger'],
  ['Trig', 1, 'trigger', DECAY],
];

function inputFor(p: Patch, slot: Slot): Input {
  if (typeof slot === 'number') return slot;
  if (slot === 'in') return p.signal('ar');
  if (slot === 'trigger') return p.trigger('ar');
  return slot === 'wave' ? p.scope.buffers.wave : p.parameter(slot[2] ?? 'kr', slot[0], slot[1]);
}

function fromTable(p: Patch): Signal[] {
  const [names, outputs, ...slots] = p.random.pick(UNITS);
  const inputs = slots.map((slot) => inputFor(p, slot));
  return ar.multi(outputs, p.random.pick(names.split(' ')), inputs).map((it) => it.distort());
}

export const effects: Move[] = [
  ...Array<Move>(12).fill(fromTable),
  (p) => kr(p.random.pick(['Amplitude', 'Slew']), p.signal('ar'), 0.004, 0.01),
  (p) => ar('IEnvGen', p.signal('ar').madd(0.3, 0.5), 0, 0, 2, 1, [0.4, 1, 0, 1], [0.6, 3, 0, -1]),
];
