import { advance, i32, previous, select, truncated, ugen } from '../kit.js';
import { harmonicsBelowNyquist, pulseStep, pulseTrain } from './pulse-train.js';

/** A band-limited train of impulses, with so many harmonics of equal amplitude. */
export const Blip = ugen('Blip', { rates: 'ar kr', inputs: ['freq', 'numharm'] }, (u, { freq, numharm }) => {
  const [wanted, lastFreq] = [truncated(numharm), previous(u, freq)];
  const [room] = u.memo([freq], () => [harmonicsBelowNyquist(u, freq)]);
  const limited = wanted.gt(room);
  const changed = wanted.ne(previous(u, wanted)).or(freq.ne(lastFreq));
  const harmonics = u.state(i32, () => wanted.min(room).max(1));
  const before = harmonics.get();
  // Only the start makes sure of one harmonic when none fits.
  harmonics.set(select(changed, select(limited, room, wanted.max(1)), before));
  const step = pulseStep(u, select(limited, lastFreq.max(freq), freq));
  const phase = u.state(i32);
  u.rewindAfterStart();
  return pulseTrain(u, advance(phase, step.mul(u.length)), step, harmonics.get(), before);
});
