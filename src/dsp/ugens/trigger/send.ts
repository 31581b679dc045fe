/** Units that report values at a trigger. */
import { Trigger, asText, i32, print, reply, ugen, when } from '../kit.js';
import { spelled } from '../../vocabulary/input-lists.js';

export const SendTrig = ugen(
  'SendTrig',
  { rates: 'ar kr', inputs: ['trig', 'id', 'value'] },
  (u, { trig, id, value }) => {
    u.startWith(() => 0);
    new Trigger(u, trig).forEach((position) => reply(u, '/tr', i32(id), [value.pull(position)]));
  },
);

export const SendReply = ugen('SendReply', { rates: 'ar kr', inputs: ['trig', 'id'] }, (u, { trig, id }) => {
  const [address, values] = spelled(u.rest, 'address');
  u.startWith(() => 0);
  new Trigger(u, trig).forEach((position) =>
    reply(
      u,
      address,
      i32(id),
      values.map((value) => value.pull(position)),
    ),
  );
});

/** Prints its input, and with an `id` from 0 up also sends it as SendTrig does. */
export const Poll = ugen(
  'Poll',
  { rates: 'ar kr', inputs: ['trig', 'input', 'id'] },
  (u, { trig, input, id }) => {
    const [label] = spelled(u.rest, 'label');
    new Trigger(u, trig).forEach((position) => {
      const value = input.pull(position);
      print(u, `${asText(label)}: %g`, value);
      when(id.ge(0), () => reply(u, '/tr', i32(id), [value]));
    });
  },
);
