/** LocalIn and LocalOut: a synth's own buses, one set per rate, for feedback with a delay of one block. */
import { globals, target } from '../../../memory/target.js';
import { type Unit, floats, i32, repeat, ugen, when, flushed } from '../kit.js';

function localBuses(u: Unit) {
  u.uses('local', 'write');
  return u.shared(`local ${u.rate} buses`, () => {
    const reader = u.def.units.find(({ name, rate }) => name === 'LocalIn' && rate === u.rate);
    const bytes = u.rate === 'audio' ? target().map.blockBytes : 4;
    return {
      channels: Array.from({ length: reader?.outputs ?? 0 }, () => floats(u.memory(bytes))),
      /** The block of the last write. As in scsynth, the server's first block takes 0 for a recent one, and is silent. */
      touched: u.state(i32),
      /** How many units have used them so far, in the def's order. */
      users: { readers: 0, writers: 0 },
    };
  });
}

/** Its inputs stand in while nothing was written in the last block. A second LocalIn is silent. */
export const LocalIn = ugen('LocalIn', { rates: 'ar kr', inputs: [] }, (u) => {
  const { channels, touched, users } = localBuses(u);
  if (users.readers++ > 0) return [];
  when(globals().block.sub(touched).below(2).not(), () => {
    const defaults = channels.map((_, i) => u.rest.at(i)?.get() ?? 0);
    repeat(u.length, (at) => channels.forEach((channel, i) => channel.at(at).set(defaults[i])));
  });
  return u.samples(() => channels.map((channel) => channel.at(u.index).get()));
});

/** It does nothing unless it has as many channels as the LocalIn. Several of them add up. */
export const LocalOut = ugen('LocalOut', { rates: 'ar kr', inputs: [] }, (u) => {
  const { channels, touched, users } = localBuses(u);
  if (u.starting || u.rest.length !== channels.length) return;
  const adds = users.writers++ > 0;
  touched.set(globals().block);
  const step = () =>
    channels.forEach((channel, i) =>
      channel.at(u.index).set(flushed(adds ? channel.at(u.index).add(u.rest[i]) : u.rest[i])),
    );
  u.samples(step, { independent: 'always' });
});
