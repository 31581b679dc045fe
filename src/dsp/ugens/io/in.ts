/** Reading buses. */
import type { Reach } from '../../builder/recording.js';
import { zeroBlock } from '../../runtime/blocks.js';
import { readAudioBus, readControlBus } from '../../runtime/buses.js';
import {
  type Bool,
  type Float,
  type Input,
  type Int,
  type Unit,
  type Var,
  bool,
  decayFactor,
  f32,
  i32,
  previous,
  select,
  ugen,
  when,
  zapGremlins,
} from '../kit.js';

/** A unit's buses: the number of the first as the code has it, and what the planner may know of them. */
export interface Buses {
  readonly first: Int;
  readonly reach: Reach;
}

export const busesOf = (u: Unit, first: Input, count: number): Buses => ({
  first: busNumber(u, first),
  reach: { first, count },
});

function channelsOf<T>(u: Unit, bus: Input, read: (buses: Buses, channel: number) => T): T[] {
  const buses = busesOf(u, bus, u.outputCount);
  return Array.from({ length: u.outputCount }, (_, channel) => read(buses, channel));
}

/** As in scsynth, a negative number means the unit's last bus, which at first is 0. Some of Sonic Pi's defs rely on it. */
function busNumber(u: Unit, input: Input): Int {
  const number = i32(input);
  if (input.isFixed) return number.max(0);
  const last = u.state(i32);
  last.set(select(number.lt(0), last, number));
  return last.get();
}

/** A bus of the unit's rate. One that was not written in this block is silent if it is audio, or with `freshOnly`. */
export function readBus(u: Unit, { first, reach }: Buses, channel: number, freshOnly = false): Float {
  const bus = first.add(channel);
  u.uses(u.rate === 'audio' ? 'audioBuses' : 'controlBuses', 'read', reach);
  if (u.rate !== 'audio') return readControlBus(u.frame, bus, freshOnly);
  const output = u.newSignal();
  readAudioBus(u.frame, bus, output.samples.address, 0);
  return output;
}

/** Copies an audio bus written in this block or the last. `heard` keeps a block from being played twice. */
export function readFeedback(u: Unit, bus: Int, block: Int, heard: Var<Bool>): void {
  const age = readAudioBus(u.frame, bus, block, 1);
  when(age.eq(1).and(heard), () => zeroBlock(block));
  heard.set(age.eq(0));
}

/** A control that covers all but 60 dB of a change in `seconds`, which is read once. */
export function lagged(u: Unit, value: Float, seconds: Float): Float {
  const memory = u.state(f32, () => decayFactor(u, seconds));
  const level = u.state(f32, value);
  level.set(zapGremlins(value.add(memory.mul(level.sub(value)))));
  return level.get();
}

export const In = ugen('In', { rates: 'ar kr', inputs: ['bus'] }, (u, { bus }) =>
  channelsOf(u, bus, (buses, channel) => readBus(u, buses, channel)),
);

export const InTrig = ugen('InTrig', { rates: 'kr', inputs: ['bus'] }, (u, { bus }) =>
  u.rate === 'audio' ? [] : channelsOf(u, bus, (buses, channel) => readBus(u, buses, channel, true)),
);

export const LagIn = ugen('LagIn', { rates: 'kr', inputs: ['bus', 'lag'] }, (u, { bus, lag }) =>
  channelsOf(u, bus, (buses, channel) => lagged(u, readBus(u, buses, channel), lag)),
);

export const InFeedback = ugen('InFeedback', { rates: 'ar', inputs: ['bus'] }, (u, { bus }) => {
  const heard = u.state(bool);
  // What was heard on another bus says nothing of this one.
  heard.set(heard.and(bus.eq(previous(u, bus))));
  return channelsOf(u, bus, ({ first, reach }, channel) => {
    u.uses('audioBuses', 'read', reach);
    const output = u.newSignal();
    readFeedback(u, first.add(channel), output.samples.address, heard);
    return output;
  });
});

/** Only a server inside sclang's process has shared controls. */
export const SharedIn = ugen('SharedIn', { rates: 'kr', inputs: ['bus'] }, () => []);
