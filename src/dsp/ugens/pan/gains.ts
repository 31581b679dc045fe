/** What panners share: scsynth's sine table, and gains that follow their controls. */
import { type Float, type Int, SINE_TABLE_SIZE, type Unit, i32, previous, sineOf } from '../kit.js';

export const QUARTER_CYCLE = SINE_TABLE_SIZE / 4;

/** An entry of the sine table. scsynth does not interpolate it here, so positions move in small steps. */
export const sineAt = (index: Int): Float => sineOf(index.shl(16));

/** The gains of the two sides, for a position from -1 to 1. */
export function equalPower(position: Float): Float[] {
  const half = QUARTER_CYCLE / 2;
  const index = i32(position.mul(half).add(half).add(0.5).clip(0, QUARTER_CYCLE));
  return [sineAt(index.subFrom(QUARTER_CYCLE)), sineAt(index)];
}

/** Like `u.ramp`, also for an audio input. A control-rate unit hears only where the line starts, a block late. */
export const glide = (u: Unit, value: Float): Float =>
  u.rate === 'audio' ? u.ramp(value.get()) : previous(u, value);

/** Gains that are computed when a control changes, and glide to their new values. */
export const glidingGains = (u: Unit, controls: Float[], compute: () => Float[]): Float[] =>
  u.memo(controls, compute).map((gain) => glide(u, gain));
