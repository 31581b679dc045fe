// What the comparison with scsynth cannot cover: limits, printing, timing, and the deliberate differences.
import t from 'tap';
import { type Command, bundle, float } from '../support/score.js';
import { type Client, inSeconds, startServer } from '../support/server.js';
import { ar, controls, kr, synthDef } from '../support/synthdef.js';
import { click, writer } from './fixtures.js';

const server = await startServer(t);
const client = await server.tcp();
await client.run(['/d_recv', writer()]);
t.beforeEach(() => client.run(['/g_freeAll', 0]));

const freeBytes = async (client: Client) => (await client.ask('/rtMemoryStatus.reply', '/rtMemoryStatus'))[1];

await t.test('/version and /status', async (t) => {
  t.match(await client.ask('/version.reply', 64), [
    '/version.reply',
    'kilonova',
    3,
    13,
    '.0',
    String,
    String,
  ]);
  await client.run(['/p_new', 1], ['/s_new', 'writer', 2, 0, 1]);
  const [, unused, units, synths, groups, defs, average, peak, nominal, real] = await client.ask(
    '/status.reply',
    2,
  );
  t.same([unused, units, synths, groups, defs, nominal], [1, 2, 1, 2, 1, 48000]);
  t.ok(+average > 0 && +peak > 0 && Math.abs(+real / 48000 - 1) < 0.01);
});

await t.test('a mapped control follows its bus', async (t) => {
  await client.run(['/c_set', 1, 5], ['/s_new', 'writer', 1, 0, 0, 'value', 'c1']);
  t.same(await client.run(['/c_get', 0]), [['/c_set', 0, 5]]);
  await client.run(['/n_map', 1, 'value', -1]);
  t.same(await client.run(['/c_get', 0]), [['/c_set', 0, 1]]);
});

await t.test('a control may have a name like a bus', async (t) => {
  await client.run(['/d_recv', synthDef('odd', () => kr('Out', 0, controls({ c1: 0 }).c1))]);
  t.same(await client.run(['/s_new', 'odd', 1, 0, 0, 'c1', 4], ['/s_get', 1, 'c1']), [
    ['/n_set', 1, 'c1', 4],
  ]);
});

await t.test('/n_fill does what the reference says', async (t) => {
  const fill: Command = ['/n_fill', 0, 'row', 2, float(0.5), 1, 1, 7, 4, 2 ** 30, 9];
  const replies = await client.run(['/s_new', 'writer', 1], fill, ['/s_getn', 1, 0, 5]);
  t.same(replies, [['/n_setn', 1, 0, 5, 0, 7, 0.5, 0.5, 9]]);
});

await t.test('what would break the tree is refused', async (t) => {
  await client.run(['/g_new', 1, 0, 0, 2, 0, 1]);
  t.match(await client.run(['/g_head', 2, 1]), [['/fail', '/g_head', /1 cannot move into itself/]]);
  t.match(await client.run(['/n_before', 1, 0]), [['/fail', '/n_before', /root group/]]);
  t.match(await client.run(['/s_new', 'writer', 3, 4, 0]), [['/fail', '/s_new', /root group/]]);
  t.match(await client.run(['/g_new', 1, 4, 2]), [['/fail', '/g_new', /duplicate node ID 1/]]);
  t.same(await client.run(['/n_after', 2, 2], ['/g_queryTree', 0]), [
    ['/g_queryTree.reply', 0, 0, 1, 1, 1, 2, 0],
  ]);
});

await t.test('a synth may be paused, moved or freed in the bundle that makes it', async (t) => {
  const before = await freeBytes(client);
  const make = (id: number): Command => ['/s_new', 'writer', id, 0, 0, 'bus', 10 + id];
  await client.run(
    bundle('now', ['/p_new', 9], make(1), ['/n_run', 1, 0], make(2), ['/g_tail', 9, 2], make(3), [
      '/n_free',
      3,
    ]),
  );
  t.same(await client.run(['/c_getn', 11, 3], ['/g_freeAll', 0]), [['/c_setn', 11, 3, 0, 1, 0]]);
  t.equal(await freeBytes(client), before);
});

await t.test('/error', async (t) => {
  const failures = async (...commands) => (await client.run(...commands)).map((reply) => reply[2]);
  const free = (id: number): Command => ['/n_free', id];
  t.same(await failures(['/error', 0], free(1), ['/error', 1], free(2)), ['Node 2 not found']);
  const nested = bundle(
    'now',
    ['/error', -1],
    ['/error', -1],
    ['/error', -2],
    free(3),
    ['/error', -2],
    free(4),
    ['/error', -1],
  );
  t.same(await failures(nested, free(5)), ['Node 4 not found', 'Node 5 not found']);
});

await t.test('printing', async (t) => {
  await client.run(
    ['/g_new', 1],
    ['/s_new', 'writer', 1000, 0, 1, 'value', float(0.1), 'row', 'c3'],
    ['/g_new', 2, 1, 0],
  );
  await client.run(['/g_dumpTree', 0, 1], ['/n_trace', 0, 1000], ['/dumpOSC', 3]);
  await client.run(
    ['/status'],
    ['/n_set', 1, 'row', [1, float(1.5)]],
    ['/dumpOSC', 0],
    ['/s_new', '\x1b[2J\nforged'],
  );
  await server.printed(/not found: .*forged\n/);
  const expected = [
    'NODE TREE Group 0\n   1 group\n      1000 writer\n        bus: 0 value: 0.10000000149012 row: c3 3 4\n   2 group\n',
    'TRACE Group 0\n   1 group\n   2 group\nTRACE 1000  writer    #units: 2\n  bus: 0 value: 0.1',
    '[ "/n_set", 1, "row", [ 1, 1.5, ] ]\nsize 32\n   0   2f 6e 5f 73  65 74 00 00  2c 69 73 5b  69 66 5d 00   |/n_set..,is[if].|\n',
    'FAILURE IN SERVER /s_new SynthDef not found: %1B[2J forged\n',
  ];
  for (const text of expected) t.match(server.output.stdout, text);
  t.notMatch(server.output.stdout, '/status');
});

await t.test('timed bundles run in order of time, then of arrival', async (t) => {
  const time = inSeconds(1);
  const get = (bus: number): Command => ['/c_get', bus];
  client.packet(bundle(time + 0.1, get(5), ['/status']));
  client.packet(bundle(time, get(2), bundle(time + 0.05, get(4)), bundle('now', get(3))));
  for (let bus = 20; bus < 40; bus++) client.packet(bundle(time, get(bus)));
  client.packet(bundle('now', bundle(time - 0.1, get(1)), get(0)));
  const order = (await client.until('/status.reply')).slice(0, -1).map((reply) => reply[1]);
  t.same(order, [0, 1, 2, 3, ...Array.from({ length: 20 }, (_, i) => 20 + i), 4, 5]);
  t.ok(inSeconds(0) > time, 'and not early');
});

for (const clock of [1, 0]) {
  await t.test(`with -C ${clock}, two timed bundles sound as far apart as their times`, async (t) => {
    const listener = await (await startServer(t, { flags: ['-C', clock] })).tcp();
    const frames = 2 ** 18;
    const tape = synthDef('tape', () => ar('BufDelayN', 0, ar('In', 20), 0.1));
    await listener.run(['/d_recv', click], ['/d_recv', tape], ['/b_alloc', 0, frames]);
    const distance = async () => {
      const time = inSeconds(1);
      listener.packet(bundle(time - 0.1, ['/s_new', 'tape', 3]));
      for (const id of [1, 2])
        listener.packet(bundle(time + (id * 12_345) / 48000, ['/s_new', 'click', -1, 0, 0, 'bus', 20]));
      listener.packet(bundle(time + 0.6, ['/n_free', 3], ['/b_getn', 0, 0, frames]));
      const samples = (await listener.until('/b_setn')).pop()?.slice(4) ?? [];
      await listener.run(['/b_zero', 0]);
      return samples.lastIndexOf(1) - samples.indexOf(1);
    };
    // A busy machine can make a bundle late, or lose periods between the two. Whole blocks never come this close.
    let error = Infinity;
    for (let tries = 0; tries < 10 && error > 1; tries++) error = Math.abs((await distance()) - 12_345);
    t.ok(error <= 1, `within ${error} samples`);
  });
}

await t.test('a unit that finds the pool full ends its synth, with one message and no leak', async (t) => {
  const { tcp, printed, output } = await startServer(t, { flags: ['-m', 1024] });
  const small = await tcp();
  await small.run(
    ['/notify', 1],
    ['/d_recv', synthDef('echo', () => ar('Out', 0, ar('DelayN', ar('In', 2), 1000, 1)))],
  );
  const before = await freeBytes(small);
  await small.ask('/n_end', '/s_new', 'echo', 1);
  await printed(
    /Node 1 \(echo\) was freed: DelayN could not get \d{6} kB from .* pool of 1024 kB; raise it with -m/,
  );
  t.equal(await freeBytes(small), before);
  t.equal(output.stdout.match(/was freed/g)?.length, 1);
});

await t.test('a late bundle runs, and is reported', async (t) => {
  t.same(await client.run(bundle(inSeconds(-3), ['/c_get', 99])), [['/c_set', 99, 0]]);
  await server.printed(/^late \d+\.\d{9}$/m);
});

await t.test('a full queue fails one bundle; /clearSched empties it', async (t) => {
  const before = await freeBytes(client);
  const waiting = bundle(inSeconds(1000), ['/sync', -1]);
  const replies = await client.run(bundle('now', ...Array(65_537).fill(waiting)));
  t.match(replies, [['/fail', '#bundle', /too many bundles.*65536/]]);
  t.same(await client.run(['/clearSched']), []);
  t.equal(await freeBytes(client), before);
});

await t.test('a full pool or node table fails one command, and names its flag', async (t) => {
  const small = await (await startServer(t, { flags: ['-n', 4, '-m', 64] })).tcp();
  const large = synthDef('large', () => controls({ row: Array(8000).fill(0) }));
  await small.run(['/d_recv', writer()], ['/d_recv', large]);
  const before = await freeBytes(small);
  t.match(await small.run(['/s_new', 'large', 1]), [
    ['/fail', '/s_new', /\d+ kB asked of a pool of 64 kB.*-m/],
  ]);
  const replies = await small.run(...[1, 2, 3, 4].map((id): Command => ['/s_new', 'writer', id]));
  t.match(replies, [['/fail', '/s_new', /too many nodes: the limit is 4.*-n/]]);
  t.same(await small.run(['/c_get', 0], ['/g_freeAll', 0]), [['/c_set', 0, 3]]);
  t.equal(await freeBytes(small), before);
});
