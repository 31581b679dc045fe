/** scsynth's fixed-point phase: an index into a table, with 16 bits of fraction. */
import {
  type Float,
  type IntLike,
  type FloatLike,
  type Int,
  advance,
  f32,
  f64,
  i32,
  variable,
} from '../../wasm/index.js';
import { Input } from '../builder/signal.js';
import type { Unit } from '../builder/unit.js';
import { polynomial } from '../math/index.js';
import { truncated } from './numbers.js';
import { previous } from './previous.js';

export const SINE_TABLE_SIZE = 8192;
export const PHASE_PER_ENTRY = 65536;
export const PHASE_PER_CYCLE = SINE_TABLE_SIZE * PHASE_PER_ENTRY;

/** Multiplies in the precision of `x`, and truncates. Rounding as scsynth does keeps the two in tune. */
const scaled = (x: Float, factor: Float): Int =>
  x.isDouble ? truncated(x.mul(factor)) : x.mul(f32(factor)).roughInt();

/** The phase that a frequency adds per sample, computed in the frequency's precision. */
export function phaseStep(u: Unit, frequency: Float, perCycle: FloatLike = PHASE_PER_CYCLE): Int {
  return scaled(frequency, f64(perCycle).mul(1 / u.sampleRate));
}

/** In double precision. */
export const radiansPerSample = (u: Unit, freq: Float): Float => f64(freq).mul((2 * Math.PI) / u.sampleRate);

export function phaseOfRadians(radians: Float, perCycle: FloatLike = PHASE_PER_CYCLE): Int {
  return scaled(radians, f64(perCycle).mul(1 / (2 * Math.PI)));
}

function heldStep(u: Unit, freq: Float, perCycle: FloatLike): Int {
  const step = () => [phaseStep(u, f64(freq), perCycle)];
  // The size of a buffer's table may change in any block.
  return (typeof perCycle === 'number' ? u.memo([freq], step) : step())[0];
}

/** Declares the phase of an oscillator with these two inputs. Call the result once per sample. */
export function modulatedPhase(
  u: Unit,
  freq: Float,
  offset: Input,
  perCycle: FloatLike = PHASE_PER_CYCLE,
  glide = lagging,
): () => Int {
  const modulated = freq instanceof Input && freq.isAudio;
  if (modulated || offset.isAudio) {
    const phase = u.state(i32);
    const steadyStep = modulated ? i32(0) : heldStep(u, freq, perCycle);
    const radians = glide(u, offset);
    return () =>
      advance(phase, modulated ? phaseStep(u, freq, perCycle) : steadyStep).add(
        phaseOfRadians(radians(), perCycle),
      );
  }
  const { phase, step } = steadyPhase(u, freq, offset, perCycle);
  return () => advance(phase, step);
}

/** Declares a phase whose step holds for a block: with no audio input, a moving offset is a change of frequency. */
export function steadyPhase(u: Unit, freq: Float, offset: Input, perCycle: FloatLike = PHASE_PER_CYCLE) {
  const phase = u.state(i32, () => phaseOfRadians(f64(offset), perCycle));
  const drift = offset.isFixed ? f32(0) : offset.sub(previous(u, offset)).mul(1 / u.blockSize);
  return { phase, step: heldStep(u, freq, perCycle).add(phaseOfRadians(f64(drift), perCycle)) };
}

/** As `u.ramp`, except that in a control-rate unit a control arrives a block late. */
function lagging(u: Unit, input: Input): () => Float {
  const value = u.rate === 'audio' || input.rate !== 'control' ? u.ramp(input) : previous(u, input);
  return () => value;
}

/** A ramp that adds its slope sample by sample, for where scsynth's rounding shows. Call the result once per sample. */
export function summedRamp(u: Unit, target: Float): () => Float {
  if (target.constant !== undefined || (target instanceof Input && target.rate !== 'control'))
    return () => target;
  const level = variable(f32, previous(u, target));
  const slope = target.sub(level).mul(1 / u.blockSize);
  return () => {
    const current = level.get();
    level.set(current.add(slope));
    return current;
  };
}

/** `entryMask` is one less than the number of entries, which is a power of two. */
export const entryOf = (phase: Int, entryMask: IntLike): Int =>
  phase.shr(Math.log2(PHASE_PER_ENTRY)).and(entryMask);

/** A minimax fit of `sin(x π/2) / x` in `x²`, nudged so that in single precision the peak is exactly 1. */
const QUARTER_SINE = [1.57079625, -0.645963311, 0.0796884447, -0.00467222929, 0.000150820604];

/** `sin(x π/2)` for `x` from -1 to 1, to single precision. */
export function quarterSine(x: Float): Float {
  // In two halves, since a vector loop waits on the length of this chain more than on its size.
  const square = x.squared();
  const fourth = square.squared();
  const [low, high] = [0, 2].map((first) => polynomial(square, QUARTER_SINE.slice(first, first + 2)));
  return fourth.mulAdd(QUARTER_SINE[4], high).mulAdd(fourth, low).mul(x);
}

/** The sine of a phase: within 2e-7 of scsynth's interpolated table, and with no memory to gather from. */
export function sineOf(phase: Int): Float {
  // With a cycle of 2^32, folding the outer quarters inwards leaves a triangle wave.
  const turn = phase.shl(3);
  const mirrored = turn.xor(turn.shl(1)).shr(31);
  return quarterSine(f32(turn.shl(1).xor(mirrored)).mul(2 ** -31));
}

/** A minimax fit of `sin(x π) / x` in `x²`, nudged so that in single precision the peak stays below 1. */
const HALF_SINE = [3.14159107, -5.16767693, 2.5498805, -0.59828198, 0.0804792717, -0.00599182537];

/** Cheaper than `sineOf` by a third, and good to 6e-7: for signals that are `u.forgiven`. */
export function roughSineOf(phase: Int): Float {
  const x = f32(phase.shl(3)).mul(2 ** -31);
  return polynomial(x.squared(), HALF_SINE).mul(x);
}
