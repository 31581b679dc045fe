/** The band-limited pulse train behind Blip, Saw and Pulse: a sum of N equal cosines, in closed form. */
import { target } from '../../../memory/target.js';
import { beginRotation, rotated, rotates, rotationBytes } from '../../vocabulary/rotation.js';
import {
  type Float,
  type Int,
  PHASE_PER_CYCLE,
  PHASE_PER_ENTRY,
  SINE_TABLE_SIZE,
  type Signal,
  type Unit,
  advance,
  cell,
  f32,
  f64,
  floats,
  i32,
  ints,
  anyLane,
  range,
  readWavetable,
  wavetable,
  phaseStep,
  procedure,
  repeatInVectors,
  select,
  sineOf,
  sineEntry,
  table,
  truncated,
  variable,
  when,
} from '../kit.js';

/** The closed form takes half the fundamental's angle, so its period is half a cycle of the sine. */
export const PHASE_PER_PULSE = PHASE_PER_CYCLE / 2;

const ENTRIES = SINE_TABLE_SIZE / 2;
/** Within so many entries of a pulse, scsynth divides by the sine in place of interpolating the cosecant. */
const NEAR_PULSE = 9;
/** Below this sine, it takes the pulse to be at its peak. */
const AT_PEAK = 0.0005;

const ENTRY_BYTES = 8;
/** With fewer harmonics, a rotation's error would be too large a part of the pulse. */
const FEWEST_ROTATED = 4;

const isNearPulse = (entry: number) => (entry + NEAR_PULSE) % ENTRIES < 2 * NEAR_PULSE;
const cosecantEntry = (entry: number) => Math.fround(1 / sineEntry(entry));

/** Cosecants, which are at least 1, and near the pulse sines, which are less. */
const denominators = wavetable('cosecants', ENTRIES, (entry) =>
  [entry, entry + 1].map(isNearPulse(entry) ? sineEntry : cosecantEntry),
);

/** A pulse's period is 2^32 of the distance to the nearest pulse. */
const DISTANCE_PER_PHASE = 2 ** 32 / PHASE_PER_PULSE;

/** For each entry of a quarter cycle, the cosecant as a line in that distance: value and slope. Near the pulse, NaN. */
const lines = table('cosecant lines', ENTRIES, (index) => {
  const entry = index >> 1;
  if (isNearPulse(entry)) return NaN;
  const slope = Math.fround(
    (cosecantEntry(entry + 1) - cosecantEntry(entry)) / (PHASE_PER_ENTRY * DISTANCE_PER_PHASE),
  );
  const middle = (entry + 0.5) * PHASE_PER_ENTRY * DISTANCE_PER_PHASE;
  return index % 2 === 1 ? slope : (cosecantEntry(entry) + cosecantEntry(entry + 1)) / 2 - slope * middle;
});

const ratioOf = (harmonics: Int) => harmonics.shl(1).add(1);
const scaleOf = (harmonics: Int) => f32(harmonics).divInto(0.5);

/** (output, count, phase, step, harmonics, before) */
const anyTrain = procedure(
  'pulseTrain',
  [i32, i32, i32, i32, i32, i32],
  (output, count, first, step, harmonics, before) => {
    const [from, to] = [before, harmonics].map((it) => {
      const [ratio, scale] = [ratioOf(it), scaleOf(it)];
      return (angle: Int, cosecant: Float) => sineOf(angle.mul(ratio)).mulAdd(cosecant, -1).mul(scale);
    });
    const [phase, share] = [variable(i32, first), f32(count).divInto(1)];
    const fill = (fades: boolean) => () =>
      repeatInVectors(count, (i) => {
        const angle = advance(phase, step).and(PHASE_PER_PULSE - 1);
        const denominator = readWavetable(denominators(), ENTRIES - 1, angle);
        const cosecant = denominator.max(denominator.divInto(1));
        const old = from(angle, cosecant);
        const sum = fades ? old.add(to(angle, cosecant).sub(old).mul(f32(i).mul(share))) : old;
        floats(output)
          .at(i)
          .set(select(denominator.lt(AT_PEAK), 1, sum));
      });
    when(before.eq(harmonics), fill(false), fill(true));
  },
);

/** (output, rotation, phase, step, harmonics): a whole block, with neither a polynomial nor a division for each sample. */
const steadyTrain = procedure(
  'steadyPulseTrain',
  [i32, i32, i32, i32, i32],
  (output, rotation, first, step, harmonics) => {
    const { blockSize } = target().config;
    const [ratio, scale] = [ratioOf(harmonics), scaleOf(harmonics)];
    beginRotation(rotation, first.mul(ratio), step.mul(ratio), scale);
    // With the places in memory, the processor fetches their entries far ahead of the arithmetic.
    const [places, samples] = [ints(output), floats(output)];
    const counter = (scale: number) => {
      const [sum, pace] = [variable(i32, first.mul(scale)), step.mul(scale)];
      return () => advance(sum, pace);
    };
    const [ahead, distance, turn] = [DISTANCE_PER_PHASE, DISTANCE_PER_PHASE, DISTANCE_PER_PHASE / 2].map(
      counter,
    );
    repeatInVectors(blockSize, (i) => {
      const signed = ahead();
      const entry = signed.xor(signed.shr(31)).shr(Math.log2(PHASE_PER_ENTRY * DISTANCE_PER_PHASE));
      places.at(i).set(entry.shl(Math.log2(ENTRY_BYTES)));
    });
    const offset = scale.neg();
    repeatInVectors(blockSize, (i) => {
      const line = cell(f64, places.at(i), lines().address.constant).get();
      const cosecant = f32(distance()).abs().mulAdd(line.highWord().asFloat(), line.lowWord().asFloat());
      const numerator = rotated(rotation, i)
        .bits()
        .xor(turn().and(1 << 31));
      samples.at(i).set(numerator.asFloat().mulAdd(cosecant, offset));
    });
    // About one block in four comes near a pulse. Its NaNs are computed again.
    const hasNaN = (from: Int, vectors: number) =>
      anyLane(
        Array.from({ length: vectors }, (_, k) => samples.vectorAt(from, 4 * k).get())
          .reduce((a, b) => a.add(b))
          .isNaN(),
      );
    range(0, blockSize, 32, (part) =>
      when(hasNaN(part, 8), () =>
        range(part, part.add(32), 4, (i) =>
          when(hasNaN(i, 1), () =>
            anyTrain(samples.from(i).address, 4, first.add(step.mul(i)), step, harmonics, harmonics),
          ),
        ),
      ),
    );
  },
);

export const harmonicsBelowNyquist = (u: Unit, freq: Float): Int =>
  truncated(f64(freq).divInto(u.sampleRate / 2));

export const pulseStep = (u: Unit, freq: Float): Int => phaseStep(u, f64(freq), PHASE_PER_PULSE);

/**
 * A train of pulses of height 1, from `phase` on. When the number of harmonics changes from what it was `before`,
 * the block fades from the old train to the new.
 */
export function pulseTrain(u: Unit, phase: Int, step: Int, harmonics: Int, before: Int): Signal {
  const output = u.newSignal();
  const { address } = output.samples;
  const rotation = u.forgiven && rotates(u.blockSize) ? u.memory(rotationBytes()) : undefined;
  const fade = () => anyTrain(address, u.length, phase, step, harmonics, before);
  if (!rotation || u.starting) fade();
  else
    when(
      before.eq(harmonics).and(harmonics.ge(FEWEST_ROTATED)),
      () => steadyTrain(address, rotation, phase, step, harmonics),
      fade,
    );
  u.costs(1.2 * u.blockSize);
  return output;
}
