import { modulatedPhase, sineOf, tabulatedSineOf, ugen } from '../kit.js';

/** A sine, whose phase input is in radians. */
export const SinOsc = ugen('SinOsc', { rates: 'ar kr', inputs: ['freq', 'phase'] }, (u, { freq, phase }) => {
  const nextPhase = modulatedPhase(u, freq, phase);
  const sine = u.length > 1 ? sineOf : tabulatedSineOf;
  u.rewindAfterStart();
  return u.samples(() => sine(nextPhase()));
});
