import { advance, i32, phaseOfRadians, phaseStep, sineOf, ugen } from '../kit.js';

export const SinOsc = ugen('SinOsc', { rates: 'ar kr', inputs: ['freq', 'phase'] }, (u, { freq, phase }) => {
  const position = u.state(i32);
  u.rewindAfterStart();
  return u.samples(() => sineOf(advance(position, phaseStep(u, freq)).add(phaseOfRadians(u.ramp(phase)))));
});
