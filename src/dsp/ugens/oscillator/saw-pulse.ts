/** Band-limited sawtooth and pulse waves: the leaky integrals of one pulse train, and of two in opposition. */
import {
  type Float,
  type Input,
  type Unit,
  accumulate,
  advance,
  f32,
  i32,
  previous,
  type Int,
  when,
  truncated,
  ugen,
  variable,
} from '../kit.js';
import { PHASE_PER_PULSE, harmonicsBelowNyquist, pulseStep, pulseTrain } from './pulse-train.js';

const LEAK = 0.999;

/** Trains with every harmonic that fits, and the phase that they move per sample. */
function fullTrains(u: Unit, freq: Input) {
  const [harmonics, ownStep] = u.memo([freq], () => [harmonicsBelowNyquist(u, freq), pulseStep(u, freq)]);
  const step = variable(i32, ownStep);
  const before = freq.isFixed ? harmonics : previous(u, harmonics);
  const lastFreq = freq.isFixed ? freq : previous(u, freq);
  // While harmonics fade, the higher of the two frequencies sounds.
  if (!freq.isFixed) when(before.ne(harmonics), () => step.set(pulseStep(u, lastFreq.max(freq))));
  return { step, train: (phase: Int, pace: Int) => pulseTrain(u, phase, pace, harmonics, before) };
}

function integrate(u: Unit, initial: number, pulses: () => Float): Float {
  const level = u.state(f32, initial);
  u.rewindAfterStart();
  return u.samples(() => accumulate(level, pulses(), LEAK));
}

export const Saw = ugen('Saw', { rates: 'ar kr', inputs: ['freq'] }, (u, { freq }) => {
  const { train, step } = fullTrains(u, freq);
  const pulses = train(advance(u.state(i32), step.mul(u.length)), step);
  return integrate(u, -0.46, () => pulses);
});

export const Pulse = ugen('Pulse', { rates: 'ar kr', inputs: ['freq', 'width'] }, (u, { freq, width }) => {
  const { train, step } = fullTrains(u, freq);
  const phase = advance(u.state(i32), step.mul(u.length));
  // The width opens from zero during the first block.
  const [[lead], lastLead] = [u.memo([width], () => [truncated(width.mul(PHASE_PER_PULSE))]), u.state(i32)];
  const rising = train(phase, step);
  const falling = train(phase.add(lastLead), step.add(lead.sub(lastLead).div(u.blockSize)));
  lastLead.set(lead);
  return integrate(u, 0, () => rising.sub(falling));
});
