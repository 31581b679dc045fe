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
  select,
  truncated,
  ugen,
  variable,
} from '../kit.js';
import { PHASE_PER_PULSE, harmonicsBelowNyquist, pulseStep, pulseTrain } from './pulse-train.js';

const LEAK = 0.999;

/** A train with every harmonic that fits, and the phase that it moves per sample. */
function fullTrain(u: Unit, freq: Input) {
  const [harmonics] = u.memo([freq], () => [harmonicsBelowNyquist(u, freq)]);
  const before = freq.isFixed ? harmonics : previous(u, harmonics);
  // While harmonics fade, the higher of the two frequencies sounds.
  const pitch = freq.isFixed ? freq : select(before.eq(harmonics), freq, previous(u, freq).max(freq));
  return { pulseAt: pulseTrain(u, harmonics, before), step: pulseStep(u, pitch) };
}

function integrate(u: Unit, initial: number, pulses: () => Float): Float {
  const level = u.state(f32, initial);
  u.rewindAfterStart();
  // Apart, each loop has a shorter chain to wait for.
  const train = u.samples(pulses);
  return u.samples(() => accumulate(level, train, LEAK));
}

export const Saw = ugen('Saw', { rates: 'ar kr', inputs: ['freq'] }, (u, { freq }) => {
  const { pulseAt, step } = fullTrain(u, freq);
  const phase = u.state(i32);
  return integrate(u, -0.46, () => pulseAt(advance(phase, step)));
});

export const Pulse = ugen('Pulse', { rates: 'ar kr', inputs: ['freq', 'width'] }, (u, { freq, width }) => {
  const { pulseAt, step } = fullTrain(u, freq);
  const phase = u.state(i32);
  // The width opens from zero during the first block.
  const [lead, lastLead] = [truncated(width.mul(PHASE_PER_PULSE)), u.state(i32)];
  const falling = variable(i32, phase.add(lastLead));
  const fallingStep = step.add(lead.sub(lastLead).div(u.blockSize));
  lastLead.set(lead);
  return integrate(u, 0, () => pulseAt(advance(phase, step)).sub(pulseAt(advance(falling, fallingStep))));
});
