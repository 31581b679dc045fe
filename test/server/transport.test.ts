import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client as NodeOscClient, Server as NodeOscServer } from 'node-osc';
import t from 'tap';
import { Random } from '../support/random.js';
import { type Command, bundle, float, int32, message, sized } from '../support/score.js';
import { startServer } from '../support/server.js';
import { writer } from './fixtures.js';

const server = await startServer(t, { flags: ['-l', 16] });

await t.test('node-osc is understood, and understands the replies', async (t) => {
  const listener = new NodeOscServer(0, '127.0.0.1');
  await once(listener, 'listening');
  const sender = new NodeOscClient('127.0.0.1', server.udpPort);
  t.teardown(() => Promise.all([listener.close(), sender.close()]));
  await sender.send('/c_setn', 7, 2, 0.5, 3);
  // Its client cannot listen, so its server's socket asks.
  (listener as unknown as { _sock })._sock.send(message('/c_getn', 7, 2), server.udpPort, '127.0.0.1');
  t.same((await once(listener, 'message'))[0], ['/c_setn', 7, 2, 0.5, 3]);
});

await t.test('TCP frames may be split and joined', async (t) => {
  const client = await server.tcp();
  const stream = Buffer.concat([1, 2, 3].map((id) => sized(message('/sync', id))));
  for (const [from, to] of [
    [0, 1],
    [1, 6],
    [6, 42],
    [42, stream.length],
  ]) {
    client.socket.write(stream.subarray(from, to));
    await sleep(10);
  }
  for (const id of [1, 2, 3]) t.same(await client.until('/synced'), [['/synced', id]]);
});

await t.test('a frame beyond the limit closes that connection only', async (t) => {
  const [bad, good] = [await server.tcp(), await server.tcp()];
  bad.socket.write(int32(-1));
  await bad.untilClosed();
  await server.printed(/a packet claims 4294967295 bytes; the limit on bytes per packet/);
  t.same(await good.run(), []);
});

await t.test('arguments of other types, and no type tags at all', async (t) => {
  const client = await server.udp();
  const wide = Buffer.alloc(16);
  wide.writeBigInt64BE(9n);
  wide.writeDoubleBE(0.25, 8);
  const replies = await client.run(Buffer.concat([Buffer.from('/c_set\0\0,hd\0'), wide]), [
    'c_get',
    float(9),
  ]);
  t.same(replies, [['/c_set', 9, 0.25]]);
  for (const bare of [Buffer.from('/status\0'), int32(2)])
    t.equal((await client.run(bare))[0].types, 'iiiiiffdd');
});

await t.test('a malformed packet fails with its cause', async (t) => {
  const client = await server.udp();
  let deep = message('/status');
  for (let depth = 0; depth < 65; depth++) deep = bundle('now', deep);
  const cases: [Buffer, string, RegExp][] = [
    [Buffer.from('/c_set\0\0,i\0\0ab'), '/c_set', /runs past the end/],
    [Buffer.from('/c_set\0\0,?\0\0abcd'), '/c_set', /unknown type tag "\?"/],
    [Buffer.from('/never ends'), '', /runs past the end/],
    [bundle('now', ['/c_set', 1, 1]).subarray(0, -4), '#bundle', /past the end of its bundle/],
    [deep, '#bundle', /limit on nested bundles is 64/],
    [message(1000), '', /Command not found/],
  ];
  for (const [packet, address, cause] of cases)
    t.match(await client.run(packet), [['/fail', address, cause]]);
});

await t.test('damaged packets never stop the server', async (t) => {
  const { tcp, output } = await startServer(t);
  const client = await tcp();
  const random = new Random(1);
  const commands: Command[] = [
    ['/s_new', 'writer', -1, 0, 0, 'row', [1, 'c2'], 1, float(0.5)],
    ['/n_setn', 0, 'row', 3, 1, 2, 3],
    ['/n_mapn', 0, 1, 2, 3],
    ['/n_fill', 0, 1, 2, 3],
    ['/g_new', -1, 1, 0],
    ['/c_fill', 0, 4, 1],
    ['/c_getn', 0, 4],
    ['/b_setn', 0, 1, 2, 3, 4],
    ['/b_getn', 0, 1, 2],
    ['/g_freeAll', 0],
  ];
  await client.run(['/d_recv', writer()], ['/b_alloc', 0, 64]);
  for (let i = 0; i < 5000; i++) {
    const packet = random.chance(0.5)
      ? message(...random.pick(commands))
      : bundle('now', random.pick(commands));
    for (let n = random.int(3); n > 0; n--)
      packet[1 + random.int(packet.length - 1)] = random.pick([0, 127, 128, 255]);
    client.packet(packet.subarray(0, packet.length - (random.chance(0.2) ? random.int(12) : 0)));
  }
  const replies = await client.run(['/status']);
  t.ok(replies.filter(([address]) => address === '/fail').length > 1000);
  t.equal(replies.at(-1)?.[0], '/status.reply');
  t.equal(output.stderr, '');
});

await t.test('a burst larger than the ring is neither lost nor reordered', async (t) => {
  const client = await server.tcp();
  const padding = Array(60).fill(0);
  const count = 30_000;
  const replies = await client.run(
    ...Array.from({ length: count }, (_, i) =>
      bundle('now', ['/c_setn', 100, 61, i, ...padding], ['/c_get', 100]),
    ),
  );
  t.equal(replies.length, count);
  t.equal(
    replies.findIndex((reply, i) => reply[2] !== i),
    -1,
  );
});

await t.test('a bundle with too many values fails as a whole', async (t) => {
  const client = await server.tcp();
  const wide = message('/c_setn', 200, 8000, ...Array(8000).fill(1));
  const replies = await client.run(bundle('now', ['/sync', -1], ...Array(70).fill(wide)), ['/c_get', 200]);
  t.match(replies, [
    ['/fail', '#bundle', /limit on values per packet/],
    ['/c_set', 200, 0],
  ]);
});

await t.test('a tree comes whole, or fails if no datagram can hold it', async (t) => {
  const [udp, tcp] = [await server.udp(), await server.tcp()];
  await tcp.run(['/d_recv', writer()]);
  await tcp.run(...Array<Command>(2000).fill(['/s_new', 'writer', -1]));
  t.equal((await udp.run(['/g_queryTree', 0, 0]))[0].length, 4 + 3 * 2000);
  t.match(await udp.run(['/g_queryTree', 0, 1]), [['/fail', '/g_queryTree', /use TCP/]]);
  t.equal((await tcp.run(['/g_queryTree', 0, 1], ['/g_freeAll', 0]))[0].length, 4 + 14 * 2000);
});

await t.test('logins', async (t) => {
  const { tcp, udp } = await startServer(t, { flags: ['-l', 2] });
  const [first, second, third] = [await udp(), await tcp(), await udp()];
  t.same(await first.run(['/notify', 1, 1]), [['/done', '/notify', 1, 2]]);
  t.same(await second.run(['/notify', 1, 1]), [['/done', '/notify', 0, 2]]);
  t.match(await first.run(['/notify', 1]), [['/fail', '/notify', /already registered/, 1]]);
  t.match(await third.run(['/notify', 1]), [['/fail', '/notify', /too many users.*-l/]]);

  t.same(await third.run(['/g_new', 5]), []);
  for (const client of [first, second]) t.same(await client.run(), [['/n_go', 5, 0, -1, -1, 1, -1, -1]]);

  second.socket.end();
  await second.untilClosed();
  t.same(
    await (await tcp()).run(['/notify', 1]),
    [['/done', '/notify', 0, 2]],
    'a dropped login is free again',
  );
  t.match(await first.run(['/notify', 0], ['/notify', 0]), [
    ['/done', '/notify'],
    ['/fail', '/notify', /not registered/],
  ]);
});

await t.test("a client's first polls wait for its /sync, and later ones do not", async (t) => {
  const client = await server.tcp();
  const order = async (...first: Command[]) => {
    client.packet(bundle('now', ...first, ['/b_alloc', 0, 8], ['/sync', 1], ['/status'], ['/status']));
    const replies = [...(await client.until('/status.reply')), ...(await client.until('/status.reply'))];
    return [...replies, ...(await client.run())].map(([address]) => address).join(' ');
  };
  t.equal(await order(['/notify', 1]), '/done /done /synced /status.reply /status.reply');
  t.match(await order(), /^\/status.reply \/status.reply/);
});

await t.test('-p', async (t) => {
  const { tcp } = await startServer(t, { flags: ['-p', 'sesame'] });
  const [stranger, friend] = [await tcp(), await tcp()];
  stranger.send('/c_set', 0, 1);
  await stranger.untilClosed();
  t.same(await friend.run(Buffer.from('sesame\0\0'), ['/c_get', 0]), [['/c_set', 0, 0]]);
});
