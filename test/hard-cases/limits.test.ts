// Each limit refuses one command by name, the sound goes on, and the same command works once there is room again.
import { readFileSync } from 'node:fs';
import t from 'tap';
import { LIMITS, type Limit, beyond } from '../../src/limits.js';
import { internData } from '../../src/memory/statics.js';
import { takeReply } from '../../src/server/control/replies.js';
import { steady, writer } from '../server/fixtures.js';
import { inProject } from '../support/project.js';
import { type Command, bundle, message } from '../support/score.js';
import type { Reply } from '../support/server.js';
import { steppedServer } from '../support/stepped-server.js';
import { ar, controls, dr, kr, synthDef, unit } from '../support/synthdef.js';

const server = await steppedServer('-m', 16384, '-n', 2048, '-d', 1024);
const { run, send, inSeconds, engine } = server;
const heard = new Float32Array(64);
let dropouts = 0;
await run(['/d_recv', steady], ['/d_recv', writer()]);
await run(['/s_new', 'steady', 9999], ['/g_new', 1]);
server.listeners.push(() => {
  engine.readOutput(0, heard, 0, 1);
  if (heard[63] !== 1) dropouts++;
});
t.beforeEach(async () => {
  await run(['/clearSched'], ['/g_freeAll', 1]);
  server.printed.length = 0;
});
t.setTimeout(600_000);

/** Joins copies of a packet into a bundle, however many. */
const many = (count: number, packet: Buffer, time: number | 'now' = 'now') => {
  const element = bundle(time, packet).subarray(16);
  return Buffer.concat([bundle(time), Buffer.alloc(count * element.length, element)]);
};
const repeated = (count: number, ...values: number[]) =>
  Float32Array.from({ length: count * values.length }, (_, i) => values[i % values.length]);
const refusal = (address: string, limit: Limit) => [['/fail', address, beyond(limit)]];
const failures = (replies: Reply[]) => replies.filter(([address]) => address === '/fail');

await t.test('the manual lists each limit with its value', async (t) => {
  const page = readFileSync(inProject('docs/live.md'), 'utf8');
  const rows = new Map(
    [...page.matchAll(/^\| (.*?) +\| (.*?) +\|/gm)].map(([, name, most]) => [name.toLowerCase(), most]),
  );
  for (const { name, most } of Object.values(LIMITS)) {
    const shown = name.startsWith('bytes') ? `${most / 2 ** 20} MB` : most.toLocaleString('en');
    t.equal(rows.get(name.toLowerCase()), shown, name);
  }
});

await t.test('a packet that asks for hours of work is cut short', async (t) => {
  const wide = synthDef('wide', () => controls({ row: Array(4000).fill(0) }));
  await run(['/d_recv', wide], ['/b_alloc', 0, 2 ** 16]);
  const nest = Array.from({ length: 1000 }, (_, i): Command => ['/g_new', 2 + i, 0, 1 + i]);
  await run(bundle('now', ...nest, ['/s_new', 'wide', 5000, 0, 1001]));
  const costly: Record<string, Buffer> = {
    'controls of a group': many(10_000, message('/n_set', 1, 0, 0)),
    'ranges of controls': message('/n_fill', 5000, repeated(10_000, 0, 4000, 1)),
    'ranges of mappings': message('/n_mapn', 5000, repeated(10_000, 0, 20_000, 4000)),
    'names of controls': many(20_000, message('/n_set', 5000, 'row', 0)),
    buses: message('/c_fill', repeated(2000, 0, 16384, 0)),
    samples: message('/b_fill', 0, repeated(20_000, 0, 2 ** 16, 0)),
    moves: message('/g_head', repeated(20_000, 1001, 5000)),
    walks: message('/g_deepFree', repeated(20_000, 2)),
    synths: many(5000, message('/s_new', 'wide', 1)),
  };
  for (const [name, packet] of Object.entries(costly)) {
    const replies = await run(bundle('now', packet, ['/c_get', 0], ['/sync', 1]));
    const others = replies.filter(([, address]) => address !== '/s_new');
    t.match(others, [...refusal('#bundle', LIMITS.packetSteps), ['/synced', 1]], name);
    t.match(await run(['/c_get', 1]), [['/c_set', 1]]);
  }
});

await t.test('too many values or messages', async (t) => {
  const { most } = LIMITS.packetValues;
  await run(['/b_alloc', 0, most]);
  t.match(await run(['/b_getn', 0, 0, most]), refusal('/b_getn', LIMITS.packetValues));
  t.match(await run(['/b_gen', 0, 'sine1', new Float32Array(most)]), refusal('/b_gen', LIMITS.packetValues));
  t.match(await run(many(most + 1, bundle('now'))), refusal('#bundle', LIMITS.packetValues));
});

await t.test('replies that fill their ring never cost a slow command its turn', async (t) => {
  const count = LIMITS.waitingCommands.most - 1;
  await run(['/b_alloc', 0, 2 ** 18]);
  send(many(count, message('/none'), inSeconds(1000)));
  server.block();
  send(bundle('now', many(40, message('/b_getn', 0, 0, 60_000)), ['/clearSched'], ['/sync', 7]));
  t.match(await run(['/sync', 8]), refusal('/sync', LIMITS.waitingCommands));
  t.same(await run(many(3, message('/sync', 9))), Array(3).fill(['/synced', 9]), 'the places are free again');
  t.match(server.printed.join('\n'), /replies were lost/);
});

await t.test('slow commands hold only so much memory, in timed bundles and at work', async (t) => {
  const large = message('/b_close', 0, 0, Buffer.alloc(60 * 2 ** 20));
  const timed = bundle(inSeconds(1000), large);
  t.match(await run(...Array(5).fill(timed)), refusal('/b_close', LIMITS.waitingBytes));
  await run(['/clearSched']);
  // Without a turn of the event loop, none of them ends.
  for (let i = 0; i < 5; i++) {
    send(large);
    server.block();
    while (takeReply(server.control));
  }
  t.match(failures(await run()), refusal('/b_close', LIMITS.waitingBytes));
  t.same(await run(large), [['/done', '/b_close', 0]]);
});

await t.test('packets that the audio thread has no time for are dropped', async (t) => {
  const large = message('/c_get', -1, new Float32Array(500_000));
  for (let i = 0; i < 40; i++) send(large);
  t.match(server.printed, [beyond(LIMITS.backlogBytes)]);
  await run();
  t.match(await run(['/c_get', 1]), [['/c_set', 1]]);
});

await t.test('a timed bundle that the pool cannot hold', async (t) => {
  const large = bundle(inSeconds(1000), ['/c_setn', 0, 1, new Float32Array(500_000)]);
  t.match(await run(...Array(5).fill(large)), [['/fail', '#bundle', /pool of 16384 kB; raise it with -m/]]);
  t.same(await run(['/clearSched'], large), []);
});

await t.test('a full def table or bundle queue', async (t) => {
  const variants = Object.fromEntries(Array.from({ length: 1024 }, (_, i) => [i, {}]));
  t.match(await run(['/d_recv', writer('family', 1, { variants })]), [
    ['/fail', '/d_recv', /1024; raise it with -d/],
  ]);
  const waiting = bundle(inSeconds(1000), ['/status']);
  t.match(
    await run(many(LIMITS.waitingBundles.most + 1, waiting)),
    refusal('#bundle', LIMITS.waitingBundles),
  );
  t.same(await run(['/clearSched'], waiting, ['/d_recv', writer('family')]), [['/done', '/d_recv']]);
});

await t.test('sample memory', async (t) => {
  // Untouched, so that it costs nothing.
  const { background } = server.control;
  Object.assign(server.control, { background: async () => {} });
  t.teardown(() => void Object.assign(server.control, { background }));
  const allocate = (index: number): Command => ['/b_alloc', index, 2 ** 29];
  t.match(await run(allocate(1), allocate(2)), [
    ['/done'],
    ['/fail', '/b_alloc', /sample memory has room for/, 2],
  ]);
  t.same(failures(await run(['/b_free', 1], allocate(2), ['/b_free', 2])), []);
});

await t.test('/b_gen that would hold up the slow commands', async (t) => {
  await run(['/b_alloc', 0, 2 ** 20]);
  t.match(await run(['/b_gen', 0, 'sine1', 0, repeated(1025, 1)]), refusal('/b_gen', LIMITS.genPoints));
  t.match(await run(['/b_gen', 0, 'PreparePartConv', 0, 2 ** 21]), refusal('/b_gen', LIMITS.partitionSize));
});

await t.test('defs that are too large', async (t) => {
  // Reaching the real ones takes many seconds.
  for (const [limit, most] of [
    [LIMITS.wideInstructions, 2 ** 14],
    [LIMITS.defInstructions, 2 ** 18],
  ] as const) {
    const real = { ...limit };
    Object.assign(limit, { most });
    t.teardown(() => void Object.assign(limit, real));
  }
  const chain = (count: number, link) =>
    Array(count)
      .fill(0)
      .reduce(link, dr('Dseries', 1, 1, 1));
  const cases: [Limit, () => unknown][] = [
    [LIMITS.defUnits, () => chain(LIMITS.defUnits.most, () => kr('DC', 0))],
    [LIMITS.defControls, () => controls({ row: Array(LIMITS.defControls.most + 1).fill(0) })],
    [LIMITS.defConnections, () => [1, 2, 3].map(() => kr.multi(100_000, 'In', 0))],
    [LIMITS.streamDepth, () => chain(300, (inner) => dr('Dseq', 1, inner))],
    [LIMITS.wideInstructions, () => ar('Out', 0, ar.multi(400, 'PlayBuf', 0, 1, 1, 0, 0, 0))],
    [LIMITS.defInstructions, () => ar.multi(200_000, 'PlayBuf', 0, 1, 1, 0, 0, 0)],
  ];
  for (const [limit, build] of cases)
    t.match(await run(['/d_recv', synthDef('large', build)]), refusal('/d_recv', limit), limit.name);
  t.same(await run(['/d_recv', synthDef('large', () => ar('Out', 0, ar.multi(64, 'In', 0)))]), [
    ['/done', '/d_recv'],
  ]);
});

await t.test('a variant with the name of its def', async (t) => {
  const bytes = writer('twin', 1, { variants: { x: {} } });
  bytes[bytes.indexOf('twin.x') + 4] = 0;
  t.match(await run(['/d_recv', bytes]), [['/fail', '/d_recv', /a variant has the name of the def/]]);
});

await t.test('the controls of all defs', async (t) => {
  const variants = Object.fromEntries(Array.from({ length: 300 }, (_, i) => [i, {}]));
  const names = Object.fromEntries(Array.from({ length: 20_000 }, (_, i) => [`n${i}`, []]));
  const heavy = (name: string): Command => ['/d_recv', synthDef(name, () => controls(names), { variants })];
  t.match(await run(heavy('one'), heavy('two')), [['/done'], ...refusal('/d_recv', LIMITS.defDataBytes)]);
  await run(['/d_free', 'one']);
  t.same(await run(heavy('two')), [['/done', '/d_recv']]);
});

await t.test('messages of units overflow their log without costing a done action', async (t) => {
  const chatter = synthDef('chatter', () => {
    unit({ name: 'SendReply', rate: 'ar' }, ar('Impulse', 24000, 0), 0, 1, 120, Array(200).fill(0));
    kr('FreeSelf', 1);
  });
  await run(['/d_recv', chatter]);
  await run(many(100, message('/s_new', 'chatter', -1, 0, 1)));
  await run();
  t.same(await run(['/g_queryTree', 1]), [['/g_queryTree.reply', 0, 1, 0]]);
});

// These two are never given back, so they come last.
await t.test('tables and labels', async (t) => {
  const labelled = (label: number[]) => synthDef('poll', () => kr('Poll', 0, 0, -1, label.length, label));
  await run(['/d_recv', labelled([65])]);
  for (let bytes = LIMITS.staticBytes.most; bytes >= 1; bytes /= 2) {
    try {
      internData(server.world, `${bytes}`, bytes, () => {});
    } catch {
      continue;
    }
  }
  t.match(await run(['/d_recv', labelled(Array(200).fill(66))]), refusal('/d_recv', LIMITS.staticBytes));
  t.same(await run(['/d_recv', labelled([65])]), [['/done', '/d_recv']]);
});

await t.test('names', async (t) => {
  t.throws(() => {
    for (let i = 0; ; i++) server.control.symbols.intern(`${i}`);
  });
  t.match(await run(['/d_recv', writer('newcomer')]), refusal('/d_recv', LIMITS.names));
  t.same(await run(['/d_recv', writer()]), [['/done', '/d_recv']]);
});

t.equal(dropouts, 0, 'the sound went on throughout');
