import { beginRotation, rotated, rotates, rotationBytes } from '../../vocabulary/rotation.js';
import {
  type Float,
  type Input,
  type Unit,
  roughSineOf,
  steadyPhase,
  PHASE_PER_CYCLE,
  advance,
  f32,
  f64,
  i32,
  modulatedPhase,
  phaseStep,
  sineOf,
  summedRamp,
  tabulatedSineOf,
  ugen,
} from '../kit.js';

/** So that rounding never takes a peak beyond 1. */
const ALMOST_ONE = 1 - 2 ** -22;

function steadySine(u: Unit, freq: Input, offset: Input): Float {
  const { phase, step } = steadyPhase(u, freq, offset);
  const rotation = u.memory(rotationBytes());
  if (u.starting) return tabulatedSineOf(phase);
  beginRotation(rotation, phase, step, ALMOST_ONE);
  phase.set(phase.add(step.mul(u.length)));
  return u.samples(() => rotated(rotation, u.index));
}

/** A sine, whose phase input is in radians. */
export const SinOsc = ugen('SinOsc', { rates: 'ar kr', inputs: ['freq', 'phase'] }, (u, { freq, phase }) => {
  // A sine that stands still is a constant, whose every bit may count.
  const forgiven = u.forgiven && (freq.constant !== 0 || phase.isAudio);
  if (forgiven && rotates(u.blockSize) && !freq.isAudio && !phase.isAudio) return steadySine(u, freq, phase);
  const nextPhase = modulatedPhase(u, freq, phase);
  // The table gives scsynth's very bits; a polynomial is as quick in vectors, and leaves the cache alone.
  const sine = u.length === 1 ? tabulatedSineOf : forgiven ? roughSineOf : sineOf;
  u.rewindAfterStart();
  return u.samples(() => sine(nextPhase()));
});

/** A sine whose last sample modulates its phase. Strong feedback is chaotic, so this rounds as scsynth does. */
export const SinOscFB = ugen(
  'SinOscFB',
  { rates: 'ar kr', inputs: ['freq', 'feedback'] },
  (u, { freq, feedback }) => {
    const nextDepth = summedRamp(u, f32(f64(feedback).mul(PHASE_PER_CYCLE / (2 * Math.PI))));
    const [phase, step, output] = [u.state(i32), phaseStep(u, f64(freq)), u.state(f32)];
    u.rewindAfterStart();
    return u.samples(() => {
      output.set(tabulatedSineOf(advance(phase, step).add(i32(nextDepth().mul(output)))));
      return output;
    });
  },
);
