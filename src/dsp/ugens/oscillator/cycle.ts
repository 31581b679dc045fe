/** The phase of the LF oscillators: a double that runs from 0 to 1, and is taken back one cycle at a time. */
import {
  type Bool,
  type Float,
  type Input,
  type Signal,
  type Unit,
  type Int,
  advance,
  bool,
  i32,
  f32,
  f64,
  select,
  variable,
  when,
} from '../kit.js';

/** Cycles per sample. scsynth rounds this to single precision, so sums of it in double precision are exact. */
export const cyclesPerSample = (u: Unit, freq: Float): Float => f64(freq.mul(1 / u.sampleRate));

/** Added to a phase, this leaves 48 bits of its fraction at the low end of a double. */
const FIXED_POINT_BIAS = 16;
export const HALF_TURN = -(2 ** 31);

/**
 * A phase from 0 to 1, and its step, as integers whose cycle is 2^32: far cheaper in vectors than doubles.
 * A second sum carries 16 more bits, so that every edge falls on scsynth's sample. Call `next` once per sample.
 */
export function inFixedPoint(first: Float, step: Float): { fits: Bool; stride: Int; next: () => Int } {
  const [start, stride] = [first, step].map((value) => {
    const biased = value.add(FIXED_POINT_BIAS);
    return {
      coarse: biased.highWord().shl(16).or(biased.lowWord().shrUnsigned(16)),
      fine: biased.lowWord().and(0xffff),
    };
  });
  const [coarse, fine] = [variable(i32, start.coarse), variable(i32, start.fine)];
  return {
    fits: first.min(step).ge(0).and(first.lt(1)).and(step.lt(1)),
    stride: stride.coarse,
    next: () => advance(coarse, stride.coarse).add(advance(fine, stride.fine).shrUnsigned(16)),
  };
}

/** How often a rising phase has wrapped in `n` samples. Unlike `max`, the mean with its size needs no branch. */
export function lapsIn(unwrapped: Float, n: Float): Float {
  const whole = unwrapped.floor();
  return whole.add(whole.abs()).mul(0.5).min(n);
}

export interface Moment {
  /** It falls below 0 without end at a negative frequency, and rises above 1 at one beyond the sample rate. */
  readonly phase: Float;
  /** The same, but perhaps in single precision, which is enough for a wave without edges. */
  readonly roughPhase: Float;
  /** Whether a cycle begins on this sample. */
  readonly wraps: Bool;
  /** The `held` values as they were when this cycle began. */
  readonly held: readonly Float[];
}

/** A wave as a function of its phase, which starts at `start`. */
export function cycle(
  u: Unit,
  freq: Input,
  start: () => Float,
  wave: (moment: Moment) => Float,
  held: readonly Float[] = [],
): Signal {
  const phase = u.state(f64, start);
  const kept = held.map((value) => (value.constant === undefined ? u.state(f32, value) : undefined));
  const [before, now] = [kept.map((it, i) => (it ?? held[i]).get()), held.map((it) => it.get())];
  const heldAfter = (wrapped: Bool) =>
    now.map((value, i) => (kept[i] ? select(wrapped, value, before[i]) : value));
  const wrapped = variable(bool);

  const stepByStep = () =>
    u.samples(() => {
      const wraps = phase.ge(1);
      const current = select(wraps, phase.sub(1), phase);
      phase.set(current.add(cyclesPerSample(u, freq)));
      if (held.length > 0) wrapped.set(wrapped.or(wraps));
      return wave({ phase: current, roughPhase: current, wraps, held: heldAfter(wrapped) });
    });

  const inClosedForm = () => {
    const step = cyclesPerSample(u, freq);
    const pending = f64(phase.ge(1));
    const first = phase.sub(pending);
    const unwrapped = (n: Float) => first.add(step.mul(n));
    const laps = (n: Float) => lapsIn(unwrapped(n), n);
    const last = laps(f64(u.length - 1));
    phase.set(unwrapped(f64(u.length)).sub(last));
    wrapped.set(last.add(pending).gt(0));
    const none = pending.neg();
    const fixed = inFixedPoint(first, step);
    // Then a cycle begins just where the phase is less than one step.
    const regular = fixed.fits.and(first.lt(step).xor(pending.eq(0)));
    const steady = now.reduce((all, value, i) => all.and(value.eq(before[i])), regular);
    return u.samples(() => {
      u.steadyWhen(steady);
      if (u.steady) {
        const turn = fixed.next();
        return wave({
          phase: f64(turn.xor(HALF_TURN))
            .mul(2 ** -32)
            .add(0.5),
          roughPhase: f32(turn.shrUnsigned(1)).mul(2 ** -31),
          wraps: turn.xor(HALF_TURN).lt(fixed.stride.xor(HALF_TURN)),
          held: now,
        });
      }
      const n = f64(u.index);
      const current = unwrapped(n).sub(laps(n));
      const wraps = laps(n).gt(laps(n.sub(1)).max(none));
      return wave({ phase: current, roughPhase: current, wraps, held: heldAfter(laps(n).gt(none)) });
    });
  };

  const output = freq.isAudio || u.length === 1 ? stepByStep() : inClosedForm();
  now.forEach((value, i) => when(wrapped.and(value.ne(before[i])), () => kept[i]?.set(value)));
  return output;
}
