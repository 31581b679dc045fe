import {
  type Int,
  PHASE_PER_CYCLE,
  SINE_TABLE_SIZE,
  entryOf,
  f64,
  i32,
  phaseStep,
  select,
  sineEntry,
  table,
  ugen,
  when,
} from '../kit.js';

const sines = table('plain sines', SINE_TABLE_SIZE, sineEntry);

/** scsynth does not interpolate this unit's sines. */
const coarseSine = (phase: Int) => sines().at(entryOf(phase, SINE_TABLE_SIZE - 1));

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
      // A wire carries the phases' bits.
      return current.map((phase) => phase.asFloat());
    });
    return u.samples(() => {
      const [tonePhase, windowPhase] = phases.map((phase) => phase.bits());
      return coarseSine(windowPhase.sub(PHASE_PER_CYCLE / 4))
        .add(1)
        .mul(coarseSine(tonePhase));
    });
  },
);
