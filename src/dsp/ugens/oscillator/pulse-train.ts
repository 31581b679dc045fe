/** The band-limited pulse train behind Blip, Saw and Pulse: a sum of N equal cosines, in closed form. */
import {
  type Float,
  type Int,
  PHASE_PER_CYCLE,
  SINE_TABLE_SIZE,
  type Unit,
  f32,
  f64,
  phaseStep,
  readWavetable,
  select,
  sineOf,
  sineEntry,
  truncated,
  wavetable,
} from '../kit.js';

/** The closed form takes half the fundamental's angle, so its period is half a cycle of the sine. */
export const PHASE_PER_PULSE = PHASE_PER_CYCLE / 2;

const ENTRIES = SINE_TABLE_SIZE / 2;
/** Within so many entries of a pulse, scsynth divides by the sine in place of interpolating the cosecant. */
const NEAR_PULSE = 9;
/** Below this sine, it takes the pulse to be at its peak. */
const AT_PEAK = 0.0005;

/** Cosecants, which are at least 1, and near the pulse sines, which are less. */
const denominators = wavetable('cosecants', ENTRIES, (entry) => {
  const sines = [sineEntry(entry), sineEntry(entry + 1)];
  return entry < NEAR_PULSE || entry >= ENTRIES - NEAR_PULSE
    ? sines
    : sines.map((sine) => Math.fround(1 / sine));
});

export const harmonicsBelowNyquist = (u: Unit, freq: Float): Int =>
  truncated(f64(freq).divInto(u.sampleRate / 2));

export const pulseStep = (u: Unit, freq: Float): Int => phaseStep(u, f64(freq), PHASE_PER_PULSE);

/**
 * Declares a train of pulses of height 1. The result gives its value at a phase, in a step. When the
 * number of harmonics changes, the block fades from the old train to the new.
 */
export function pulseTrain(u: Unit, harmonics: Int, before: Int): (phase: Int) => Float {
  const [from, to] = [before, harmonics].map((count) => ({
    ratio: count.shl(1).add(1),
    scale: f32(count).divInto(0.5),
  }));
  const still = before.eq(harmonics);
  return (phase) => {
    u.steadyWhen(still);
    const angle = phase.and(PHASE_PER_PULSE - 1);
    const denominator = readWavetable(denominators(), ENTRIES - 1, angle);
    const cosecant = denominator.max(denominator.divInto(1));
    const sum = ({ ratio, scale }: typeof to) => sineOf(angle.mul(ratio)).mulAdd(cosecant, -1).mul(scale);
    const faded = () => {
      const old = sum(from);
      return select(
        still,
        old,
        old.add(
          sum(to)
            .sub(old)
            .mul(f32(u.index).mul(1 / u.blockSize)),
        ),
      );
    };
    return select(denominator.lt(AT_PEAK), 1, u.steady ? sum(to) : faded());
  };
}
