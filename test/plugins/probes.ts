// The plug-in of commands.test.ts. The server loads this source; tsc checks it against the published types.
import { setTimeout as sleep } from 'node:timers/promises';
import { bufferFill, command, f32, floats, i32, reply, ugen, withBuffer } from 'kilonova/plugin';

/** Its output shows the order of its commands. Its destructor leaves that in a buffer. */
export const Sum = ugen('Sum', { rates: 'ar kr', inputs: ['buffer'] }, (u, { buffer }) => {
  const [sum, place] = [u.state(f32, 1), u.state(i32)];
  withBuffer(u, buffer, 'write', ({ data }) => place.set(data));
  u.onCommands({
    add: (args) => sum.set(sum.add(args.float(0, 1))),
    double: () => sum.set(sum.mul(2)),
    tell: (args) => reply(u, '/told', args.int(0), [sum, args.count, args.float(1), args.float(-1, 9)]),
  });
  u.onEnd(() => floats(place).at(0).set(sum));
  return u.samples(() => sum);
});

export const fills = [
  bufferFill('lengths', async ({ samples, frames, channels }, args) => {
    await sleep(20);
    samples.set([frames, channels, ...args.map((it) => (typeof it === 'number' ? it : it.length))]);
  }),
  bufferFill('spoil', ({ samples }) => {
    samples.fill(9);
    throw new Error('spoilt');
  }),
  bufferFill('sine1', ({ samples }) => void samples.fill(9)),
];

export const commands = [
  command('stages', async (server, [buffer, completion]) => {
    await sleep(20);
    await server.perform(['/b_set', Number(buffer), 0, 0.5], ['/b_set', Number(buffer), 1, 2]);
    const { samples } = server.readBuffer(Number(buffer));
    server.writeBuffer(
      Number(buffer),
      samples.map((sample) => 3 * sample),
    );
    await server.perform(['/c_set', 0, samples[1]]);
    if (completion instanceof Uint8Array) server.complete(completion);
    return [samples[0], 'text'];
  }),
  command('slow', (server) => server.perform(['/b_free', 0])),
  command('fails', async (server) => {
    await server.perform();
    throw new Error('too late');
  }),
];
