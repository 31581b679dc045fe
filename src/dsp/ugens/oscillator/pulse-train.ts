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
  quarterSine,
  truncated,
  select,
  sineOf,
} from '../kit.js';

/** The closed form takes half the fundamental's angle, so its period is half a cycle of the sine. */
export const PHASE_PER_PULSE = PHASE_PER_CYCLE / 2;

const RADIANS_PER_ENTRY = (2 * Math.PI) / SINE_TABLE_SIZE;
/** Within so many entries of a pole, scsynth divides by the sine and does not read its table of cosecants. */
const NEAR_POLE = 9;
/** Within so many, it takes the pulse to be at its peak. */
const AT_POLE = 0.0005 / RADIANS_PER_ENTRY;

export const harmonicsBelowNyquist = (u: Unit, freq: Float): Int =>
  truncated(f64(freq).divInto(u.sampleRate / 2));

export const pulseStep = (u: Unit, freq: Float): Int => phaseStep(u, f64(freq), PHASE_PER_PULSE);

/**
 * The cosecant of `x` entries as scsynth's table interpolates it, which bends it enough to show in a
 * sawtooth. Only the factor `1 / x` has a curvature that matters, and its chord has a formula.
 */
function cosecant(x: Float): Float {
  const below = x.floor();
  const chord = select(x.abs().lt(NEAR_POLE), 0, x.sub(below).mul(below.add(1).sub(x)));
  const ends = below.mul(below.add(1)).max(1);
  return ends.add(chord).div(ends.mul(quarterSine(x.mul(4 / SINE_TABLE_SIZE))));
}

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
    const centred = phase.shl(4).shr(4);
    const entries = f32(centred).mul(SINE_TABLE_SIZE / PHASE_PER_CYCLE);
    const reciprocal = cosecant(entries);
    const sum = ({ ratio, scale }: typeof to) => sineOf(centred.mul(ratio)).mul(reciprocal).sub(1).mul(scale);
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
    return select(entries.abs().lt(AT_POLE), 1, u.steady ? sum(to) : faded());
  };
}
