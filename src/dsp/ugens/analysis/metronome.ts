/** The outputs of both beat trackers. */
import { type Float, type Unit, type View, f32, i32, select, struct, when } from '../kit.js';

/** `phase` counts beats, `step` is its growth in a block, and `tempo` is in beats per second. */
const PULSE = { phase: 'f32', step: 'f32', tempo: 'f32' } as const;
export const Pulse = struct(PULSE);
export type PulseView = View<typeof PULSE>;

export const FIRST_TEMPO = 2;

/** The pulse that a tracker believes in, and corrects now and then. */
export function newPulse(u: Unit): PulseView {
  const pulse = u.record(Pulse);
  u.onStart(() => {
    pulse.tempo.set(FIRST_TEMPO);
    pulse.step.set(FIRST_TEMPO / u.sampleRate);
  });
  return pulse;
}

/** Moves the pulse on by a block, and ticks with it. While locked, it goes on as it was and ignores corrections. */
export function metronome(u: Unit, pulse: PulseView, lock: Float) {
  const played = newPulse(u);
  // A bit for each of the beat's later sixteenths that has sounded.
  const sounded = u.state(i32);
  pulse.phase.set(pulse.phase.add(pulse.step));
  when(
    lock.lt(0.5),
    () => (['phase', 'step', 'tempo'] as const).forEach((field) => played[field].set(pulse[field])),
    () => played.phase.set(played.phase.add(played.step)),
  );
  const phase = played.phase.get();
  for (const it of [pulse, played]) it.phase.set(it.phase.sub(f32(it.phase.ge(1))));

  const beat = phase.ge(1);
  const reached = i32(1)
    .shl(i32(played.phase.mul(4)).clip(0, 3))
    .sub(1);
  const before = select(beat, i32(0), sounded);
  const due = reached.and(before.xor(-1));
  sounded.set(before.or(reached));
  const ticks = [beat, beat.or(due.and(0b010).ne(0)), beat.or(due.ne(0))].map((tick) => f32(tick));
  return { ticks, tempo: played.tempo.get(), phase };
}
