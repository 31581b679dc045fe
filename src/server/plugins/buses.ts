/** Buses for plug-ins: In and Out as parts of another unit. */
import { busesOf, readBus } from '../../dsp/ugens/io/in.js';
import { writeSignals } from '../../dsp/ugens/io/out.js';
import type { Float, Input, Unit } from '../../dsp/ugens/kit.js';

/** The signals on `count` buses of the unit's rate. */
export function readBuses(u: Unit, first: Input, count: number): Float[] {
  const buses = busesOf(u, first, count);
  return Array.from({ length: count }, (_, channel) => readBus(u, buses, channel));
}

export function writeBuses(
  u: Unit,
  first: Input,
  signals: readonly Float[],
  mode: 'add' | 'replace' = 'add',
): void {
  writeSignals(u, busesOf(u, first, signals.length), mode === 'add' ? 'add' : 'write', () => signals);
}
