import {
  type Int,
  PHASE_PER_CYCLE,
  PHASE_PER_ENTRY,
  f32,
  f64,
  i32,
  phaseStep,
  select,
  sineOf,
  ugen,
  when,
} from '../kit.js';

/** A burst of a sine at `formfreq` in each period of `fundfreq`, under a raised cosine whose frequency is `bwfreq`. */
export const Formant = ugen(
  'Formant',
  { rates: 'ar', inputs: ['fundfreq', 'formfreq', 'bwfreq'] },
  (u, { fundfreq, formfreq, bwfreq }) => {
    const [periodStep, toneStep, bandStep] = [fundfreq, formfreq, bwfreq].map((freq) => phaseStep(u, freq));
    const windowStep = bandStep.max(periodStep);
    const [period, tone, window] = [u.state(i32), u.state(i32), u.state(i32)];
    u.rewindAfterStart();
    const phases = u.samples(() => {
      const open = window.lt(PHASE_PER_CYCLE);
      const current = [tone.get(), select(open, window, 0)];
      window.set(window.add(select(open, windowStep, 0)));
      tone.set(tone.add(toneStep));
      period.set(period.add(periodStep));
      when(period.gt(PHASE_PER_CYCLE), () => {
        period.set(period.sub(PHASE_PER_CYCLE));
        // The product overflows, as it does in scsynth, so a burst starts all but exactly on a sample.
        const overshoot = (step: Int) => i32(f64(period.mul(step)).div(periodStep));
        tone.set(overshoot(toneStep));
        window.set(overshoot(bandStep));
      });
      // scsynth does not interpolate these sines. Without their fractions, the phases fit in a wire.
      return current.map((phase) => f32(phase.and(-PHASE_PER_ENTRY)));
    });
    return u.samples(() => {
      const [tonePhase, windowPhase] = phases.map((phase) => i32(phase));
      return sineOf(windowPhase.sub(PHASE_PER_CYCLE / 4))
        .add(1)
        .mul(sineOf(tonePhase));
    });
  },
);
