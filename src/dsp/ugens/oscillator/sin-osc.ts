import {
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

/** A sine, whose phase input is in radians. */
export const SinOsc = ugen('SinOsc', { rates: 'ar kr', inputs: ['freq', 'phase'] }, (u, { freq, phase }) => {
  const nextPhase = modulatedPhase(u, freq, phase);
  // The table gives scsynth's very bits; the polynomial is as quick in vectors, and leaves the cache alone.
  const sine = u.length > 1 ? sineOf : tabulatedSineOf;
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
