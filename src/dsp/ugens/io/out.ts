import { openBus } from '../../runtime/buses.js';
import { type Input, type Unit, i32, ugen } from '../kit.js';

function write(u: Unit, bus: Input, access: 'add' | 'write'): void {
  if (u.starting) return;
  const rate = u.rate === 'audio' ? 'audio' : 'control';
  u.writesBuses(rate, u.rest.length, access);
  const sums = u.rest.map((_, channel) => openBus(u.frame, rate, i32(bus).add(channel), access === 'write'));
  u.samples(() => sums.forEach((sum, channel) => sum.at(u.index).set(sum.at(u.index).add(u.rest[channel]))), {
    independent: 'always',
  });
}

export const Out = ugen('Out', { rates: 'ar kr', inputs: ['bus'] }, (u, { bus }) => write(u, bus, 'add'));

export const ReplaceOut = ugen('ReplaceOut', { rates: 'ar kr', inputs: ['bus'] }, (u, { bus }) =>
  write(u, bus, 'write'),
);
