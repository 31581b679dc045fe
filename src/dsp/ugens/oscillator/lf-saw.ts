/** Sawtooth waves that are not band-limited. Their phase is their output, from -1 to 1. */
import { type Float, f32, f64, select, ugen, when } from '../kit.js';
import { HALF_TURN, cyclesPerSample, inFixedPoint, lapsIn } from './cycle.js';

const wrappedDown = (phase: Float) => select(phase.ge(1), phase.sub(2), phase);
const wrappedUp = (phase: Float) => select(phase.le(-1), phase.add(2), phase);

export const LFSaw = ugen('LFSaw', { rates: 'ar kr', inputs: ['freq', 'iphase'] }, (u, { freq, iphase }) => {
  const phase = u.state(f64, iphase);
  const slope = () => cyclesPerSample(u, freq).mul(2);
  if (freq.isAudio || u.length === 1)
    return u.samples(() => {
      const current = phase.get();
      const next = current.add(slope());
      const rising = freq.isAudio && !u.starting ? next.ge(1) : freq.ge(0);
      phase.set(select(rising, wrappedDown(next), wrappedUp(next)));
      return current;
    });
  // In closed form. The phase wraps at most once per sample, and only in the direction that it moves.
  const [first, step] = [phase.get(), slope()];
  const span = select(freq.ge(0), f64(2), -2);
  const [start, pace] = [first.mul(span).mul(0.25).add(0.5), step.abs().mul(0.5)];
  const after = (n: Float) => first.add(step.mul(n)).sub(lapsIn(start.add(pace.mul(n)), n).mul(span));
  phase.set(after(f64(u.length)));
  const [fixed, scale] = [inFixedPoint(start, pace), f32(span).mul(2 ** -32)];
  return u.samples(() => {
    u.steadyWhen(fixed.fits);
    return u.steady ? f32(fixed.next().xor(HALF_TURN)).mul(scale) : after(f64(u.index));
  });
});

/** A sawtooth that starts again with each cycle of another. */
export const SyncSaw = ugen(
  'SyncSaw',
  { rates: 'ar kr', inputs: ['syncFreq', 'sawFreq'] },
  (u, { syncFreq, sawFreq }) => {
    const [master, saw] = [u.state(f64), u.state(f64)];
    return u.samples(() => {
      const [masterStep, sawStep] = [syncFreq, sawFreq].map((freq) => cyclesPerSample(u, freq).mul(2));
      const current = saw.get();
      saw.set(wrappedDown(saw.add(sawStep)));
      master.set(master.add(masterStep));
      when(master.ge(1), () => {
        master.set(master.sub(2));
        saw.set(master.add(1).mul(sawStep).div(masterStep).sub(1));
      });
      return current;
    });
  },
);
