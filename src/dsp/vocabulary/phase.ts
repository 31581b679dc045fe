/** scsynth's fixed-point phase: an index into its sine table, with 16 bits of fraction. */
import { type Float, type Int, f32, i32 } from '../../wasm/index.js';
import type { Unit } from '../builder/unit.js';
import { polynomial } from '../math/index.js';

export const SINE_TABLE_SIZE = 8192;
export const PHASE_PER_CYCLE = SINE_TABLE_SIZE * 65536;

/** The phase that a frequency adds per sample. Truncating it as scsynth does keeps the two in tune. */
export function phaseStep(u: Unit, frequency: Float, perCycle = PHASE_PER_CYCLE): Int {
  return i32(frequency.mul(Math.fround(perCycle / u.sampleRate)));
}

export function phaseOfRadians(radians: Float, perCycle = PHASE_PER_CYCLE): Int {
  return i32(radians.mul(Math.fround(perCycle / (2 * Math.PI))));
}

/** A minimax fit of `sin(x π/2) / x` in `x²`, nudged so that in single precision the peak is exactly 1. */
const QUARTER_SINE = [1.57079625, -0.645963311, 0.0796884447, -0.00467222929, 0.000150820604];

/** `sin(x π/2)` for `x` from -1 to 1, to single precision. */
export const quarterSine = (x: Float): Float => x.mul(polynomial(x.squared(), QUARTER_SINE));

/** The sine of a phase: within 2e-7 of scsynth's interpolated table, and with no memory to gather from. */
export function sineOf(phase: Int): Float {
  // With a cycle of 2^32, folding the outer quarters inwards leaves a triangle wave.
  const turn = phase.shl(3);
  const mirrored = turn.xor(turn.shl(1)).shr(31);
  return quarterSine(f32(turn.shl(1).xor(mirrored)).mul(2 ** -31));
}
