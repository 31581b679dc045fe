/** The phase of the LF oscillators: a double that runs from 0 to 1, and is taken back one cycle at a time. */
import {
  type Bool,
  type Float,
  type Input,
  type Signal,
  type Unit,
  bool,
  f32,
  f64,
  select,
  variable,
} from '../kit.js';

/** Cycles per sample. scsynth rounds this to single precision, so sums of it in double precision are exact. */
export const cyclesPerSample = (u: Unit, freq: Float): Float => f64(freq.mul(1 / u.sampleRate));

export interface Moment {
  /** It falls below 0 without end at a negative frequency, and rises above 1 at one beyond the sample rate. */
  readonly phase: Float;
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
      return wave({ phase: current, wraps, held: heldAfter(wrapped) });
    });

  const inClosedForm = () => {
    const step = cyclesPerSample(u, freq);
    const pending = f64(phase.ge(1));
    const first = phase.sub(pending);
    const unwrapped = (n: Float) => first.add(step.mul(n));
    const laps = (n: Float) => unwrapped(n).floor().max(0).min(n);
    const last = laps(f64(u.length - 1));
    phase.set(unwrapped(f64(u.length)).sub(last));
    wrapped.set(last.add(pending).gt(0));
    const none = pending.neg();
    return u.samples(() => {
      const n = f64(u.index);
      const wraps = laps(n).gt(laps(n.sub(1)).max(none));
      return wave({ phase: unwrapped(n).sub(laps(n)), wraps, held: heldAfter(laps(n).gt(none)) });
    });
  };

  const output = freq.isAudio || u.length === 1 ? stepByStep() : inClosedForm();
  heldAfter(wrapped).forEach((value, i) => kept[i]?.set(value));
  return output;
}
