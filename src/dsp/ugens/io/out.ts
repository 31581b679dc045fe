/** Writing to buses. None of these writes at the synth's start. */
import { Tail } from '../../../memory/records.js';
import { target } from '../../../memory/target.js';
import { openBus } from '../../runtime/buses.js';
import { synthOf } from '../../runtime/context.js';
import { heldBy } from '../../runtime/tails.js';
import { type Float, type Unit, floats, i32, ugen, view, when } from '../kit.js';
import { type Buses, busesOf, readBus } from './in.js';

/** Adds one signal to each bus from `bus` on, or puts it in the place of what is there. */
export function writeSignals(
  u: Unit,
  bus: Buses,
  access: 'add' | 'write',
  signals: () => readonly Float[],
): void {
  if (u.starting) return;
  const rate = u.rate === 'audio' ? 'audio' : 'control';
  u.writesBuses(rate, bus.reach, access);
  const sums = Array.from({ length: bus.reach.count }, (_, channel) =>
    openBus(u.frame, rate, bus.first.add(channel), access === 'write'),
  );
  const step = () =>
    signals().forEach((signal, channel) => {
      const sum = sums[channel].at(u.index);
      sum.set(access === 'add' ? sum.add(signal) : signal);
    });
  u.samples(step, { independent: 'always' });
}

const WRITER = { rates: 'ar kr', inputs: ['bus'] } as const;

export const Out = ugen('Out', WRITER, (u, { bus }) =>
  writeSignals(u, busesOf(u, bus, u.rest.length), 'add', () => u.rest),
);

export const ReplaceOut = ugen('ReplaceOut', WRITER, (u, { bus }) =>
  writeSignals(u, busesOf(u, bus, u.rest.length), 'write', () => u.rest),
);

/** Crossfades from what the buses hold to its signals. */
export const XOut = ugen('XOut', { rates: 'ar kr', inputs: ['bus', 'xfade'] }, (u, inputs) => {
  const [bus, xfade] = [busesOf(u, inputs.bus, u.rest.length), inputs.xfade];
  const amount = u.ramp(xfade.get());
  if (u.starting) return;
  const restsAt = (value: number) => amount.eq(value).and(xfade.eq(value));
  const mix = () => {
    const before = u.rest.map((_, channel) => readBus(u, bus, channel, true));
    writeSignals(u, bus, 'write', () => before.map((old, i) => old.add(amount.mul(u.rest[i].sub(old)))));
  };
  // At either end an audio bus takes nothing from the other side, not even a NaN.
  if (u.rate !== 'audio') mix();
  else
    when(
      restsAt(1),
      () => writeSignals(u, bus, 'write', () => u.rest),
      () => when(restsAt(0).not(), mix),
    );
});

/** Out, delayed by as many samples as the synth's bundle fell into its first block. */
export const OffsetOut = ugen('OffsetOut', WRITER, (u, inputs) => {
  const bus = busesOf(u, inputs.bus, u.rest.length);
  if (u.rate !== 'audio') return writeSignals(u, bus, 'add', () => u.rest);
  const { blockBytes } = target().map;
  const address = u.memory(Tail.bytes + u.rest.length * blockBytes);
  const [tail, { tails, sampleOffset }] = [view(Tail, address), synthOf(u.frame)];
  if (u.starting) {
    tail.next.set(tails);
    return tails.set(address);
  }
  tail.bus.set(bus.first);
  tail.channels.set(u.rest.length);

  // With the last block and this one end to end, the delayed signal is a window on them.
  const lines = u.rest.map(() => floats(u.scratch(2 * blockBytes)));
  const windows = lines.map((line) => line.from(sampleOffset.subFrom(u.blockSize)));
  const held = u.rest.map((_, channel) => heldBy(address, i32(channel)));
  const extend = () =>
    u.rest.forEach((signal, channel) => {
      lines[channel].at(u.index).set(held[channel].at(u.index));
      lines[channel].at(u.index, u.blockSize).set(signal);
      held[channel].at(u.index).set(signal);
    });
  u.samples(extend, { independent: 'always' });
  writeSignals(u, bus, 'add', () => windows.map((window) => window.at(u.index).get()));
});

/** Only a server inside sclang's process has shared controls. */
export const SharedOut = ugen('SharedOut', { rates: 'kr', inputs: ['bus'] }, () => undefined);
