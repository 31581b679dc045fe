import { EventEmitter, once } from 'node:events';
import t from 'tap';
import { LIMITS, beyond } from '../../src/limits.js';
import { listenTcp } from '../../src/server/transport/tcp.js';
import { int32 } from '../support/score.js';
import { connectTcp } from '../support/server.js';

await t.test(
  'a client too many is refused; one that reads nothing is cut off, and its place is free',
  async (t) => {
    const events = new EventEmitter();
    const receiver = {
      receive: (client) => void events.emit('packet', client),
      disconnect: () => void events.emit('gone'),
      warn: (line) => void events.emit('warning', line),
    };
    const transport = await listenTcp('127.0.0.1', 0, { password: undefined, maxLogins: 1 }, receiver);
    t.teardown(() => transport.close());
    async function join() {
      const client = await connectTcp(transport.port);
      t.teardown(client.close);
      client.socket.pause();
      client.send('/status');
      return (await once(events, 'packet'))[0];
    }

    const deaf = await join();
    const refusal = once(events, 'warning');
    await (await connectTcp(transport.port)).untilClosed();
    t.match(await refusal, ['the limit is 1 (-l)']);

    const ending = Promise.all([once(events, 'warning'), once(events, 'gone')]);
    for (let i = 0; i < 100; i++) deaf.send(Buffer.alloc(2 ** 20));
    t.match((await ending)[0], [beyond(LIMITS.unreadBytes)]);
    t.not((await join()).key, deaf.key);
  },
);

await t.test('a client cannot make the server hold a large packet in place of its password', async (t) => {
  const warnings: string[] = [];
  const receiver = {
    receive: () => t.fail('it got in'),
    disconnect() {},
    warn: (line) => void warnings.push(line),
  };
  const transport = await listenTcp('127.0.0.1', 0, { password: 'secret', maxLogins: 1 }, receiver);
  t.teardown(() => transport.close());
  const stranger = await connectTcp(transport.port);
  stranger.socket.write(Buffer.concat([int32(2 ** 25), Buffer.alloc(2 ** 17)]));
  await stranger.untilClosed();
  t.match(warnings, ['wrong password']);
});
