import { execFile } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import t from 'tap';
import { DspThread } from '../../src/dsp/dsp-thread.js';
import { Globals, Job, Thread } from '../../src/memory/records.js';
import { metricsOf } from '../support/concert.js';
import { until } from '../support/jack.js';
import { KILONOVA, decodeWav, render } from '../support/render.js';
import { type Command, type ScoreEvent, bundle, message } from '../support/score.js';
import { type Client, inSeconds, startServer } from '../support/server.js';
import { steppedServer } from '../support/stepped-server.js';
import { ar, controls, synthDef } from '../support/synthdef.js';
import { temporaryFolder } from './fixtures.js';

t.setTimeout(300_000);

const filters = (name: string, count: number) =>
  synthDef(name, () => {
    const { freq } = controls({ freq: 100 });
    let signal = ar('Saw', freq);
    for (let i = 0; i < count; i++) signal = ar('LPF', signal, 5000 + i);
    ar('Out', 0, signal);
  });
const times = <T>(length: number, make: (i: number) => T) => Array.from({ length }, (_, i) => make(i));
const voices = (def: string, count: number, group: number) =>
  times(count, (i): Command => ['/s_new', def, 100 * group + i, 1, group, 'freq', 100 + i]);

async function allRows(client: Client, command: string, resume: (rows) => (string | number)[]) {
  const rows: (string | number)[][] = [];
  for (let args: (string | number)[] = []; ; args = resume(rows)) {
    const [, more, fields, ...values] = await client.ask(`${command}.reply`, command, ...args);
    while (values.length > 0) rows.push(values.splice(0, Number(fields)));
    if (!more) return rows;
  }
}
const allNodes = (client: Client) => allRows(client, '/nodeLoads', (rows) => [rows.at(-1)[0]]);

const top = (...flags: (string | number)[]) =>
  new Promise<{ status: unknown; text: string }>((resolve) =>
    execFile(KILONOVA[0], [...KILONOVA.slice(1), 'top', ...flags.map(String)], (error, out, complaint) =>
      resolve({ status: error?.code ?? 0, text: out + complaint }),
    ),
  );

await t.test('only the queries for loads turn measuring on, and it lapses', async (t) => {
  const { run, block, world } = await steppedServer();
  const measures = () => (block(), world.heap.get(world.map.globals, Globals.timing) !== 0);
  await run(['/metrics'], ['/defControls'], ['/activeThreads']);
  t.notOk(measures());
  for (const query of ['/threadLoads', '/nodeLoads']) {
    await run([query]);
    t.ok(measures());
    times((5 * 48000) / 64, block);
    t.notOk(measures());
  }
});

await t.test('timing a job part by part walks each paused synth once', async (t) => {
  const { run, block, world } = await steppedServer();
  await run(['/d_recv', filters('v', 0)]);
  await run(['/g_new', 1], ['/n_run', 1, 0], ...voices('v', 50, 1), ['/nodeLoads']);
  const { heap, map } = world;
  const { runJob } = DspThread.prototype;
  const leftBehind: number[] = [];
  t.capture(DspThread.prototype, 'runJob', function (this: DspThread, job, later = 0) {
    runJob.call(this, job, later);
    const reached = heap.get(map.thread(0), Thread.voicesRun);
    if (later > 0) leftBehind.push(heap.get(job, Job.voiceCount) - later - reached);
  });
  times(100, block);
  t.strictSame([...new Set(leftBehind)], [0]);
});

await t.test('changing the active threads leaves a score bit-identical', async (t) => {
  const piece: ScoreEvent[] = [
    [0, ['/d_recv', filters('v', 8)], ['/p_new', 1], ...voices('v', 64, 1)],
    [0.5],
  ];
  const changes = times(90, (i): ScoreEvent => [
    i / 200,
    ['/activeThreads', 1 + ((i * 2) % 3)],
    ['/nodeLoads'],
  ]);
  const plain = await render(KILONOVA, piece, { threads: 3 });
  const changed = await render(KILONOVA, [...piece, ...changes], { threads: 3 });
  t.notMatch(changed.printed, /FAILURE/);
  t.ok(plain.channels[0].some((sample) => sample !== 0));
  t.ok(changed.channels[0].every((sample, i) => sample === plain.channels[0][i]));
});

await t.test('a live server', async (t) => {
  const server = await startServer(t, {
    flags: ['-T', 3, '-n', 16384, '-d', 1024, '-m', 16384, '-l', 1, '-p', 'word'],
  });
  const client = await server.udp();
  await client.run(
    ['/notify', 1],
    ['/d_recv', filters('light', 1)],
    ['/d_recv', filters('heavy\x1b[2J', 100)],
  );
  t.afterEach(() => client.run(['/g_freeAll', 0], ['/activeThreads', 3]));

  await t.test('/activeThreads', async (t) => {
    const ask = async (...args) => (await client.run(['/activeThreads', ...args]))[0];
    t.strictSame(await ask(2), ['/activeThreads.reply', 2, 3]);
    t.strictSame(await ask(0), ['/fail', '/activeThreads', 'at least 1 thread must be active, not 0']);
    t.strictSame(await ask('all'), ['/fail', '/activeThreads', 'wrong argument type']);
    t.strictSame(await ask(), ['/activeThreads.reply', 2, 3]);
    t.strictSame(await ask(99), ['/activeThreads.reply', 3, 3]);
  });

  await t.test('changing them while playing leaves a recording bit-identical', async (t) => {
    const path = join(temporaryFolder(t), 'take.wav');
    const recorder = synthDef('recorder', () => ar('RecordBuf', 0, 0, 1, 0, 1, 0, 1, 2, ar('In', 0)));
    await client.run(['/d_recv', recorder]);
    const record = async (meanwhile: (turn: number) => Command[]) => {
      await client.run(['/b_alloc', 0, 16384]);
      await client.run(
        bundle('now', ['/p_new', 1], ...voices('light', 90, 1), ['/s_new', 'recorder', 2, 1, 0]),
      );
      for (let turn = 0; (await metricsOf(client)).synths > 90; turn++) await client.run(...meanwhile(turn));
      await client.run(['/n_free', 1], ['/b_write', 0, path, 'wav', 'float']);
      return decodeWav(readFileSync(path))[0];
    };
    const plain = await record(() => []);
    const changed = await record((turn) => [['/activeThreads', 1 + (turn % 3)], ['/threadLoads']]);
    t.ok(plain.some((sample) => sample !== 0));
    t.ok(changed.every((sample, i) => sample === plain[i]));
  });

  await t.test('/metrics has the sizes of the pools, late bundles and xruns', async (t) => {
    await client.run(bundle(inSeconds(-5), ['/status']), bundle(inSeconds(-5), ['/status']));
    const metrics = await metricsOf(client);
    t.has(metrics, { lateBundles: 2, maxNodes: 16384, maxDefs: 1024, poolBytes: 2 ** 24, activeThreads: 3 });
    const stall = async () => {
      server.child.kill('SIGSTOP');
      await delay(50);
      server.child.kill('SIGCONT');
      return (await metricsOf(client)).xruns > metrics.xruns;
    };
    t.ok(await until('an xrun', stall));
  });

  await t.test('8000 nodes with long names come in pages over UDP', async (t) => {
    const name = 'n'.repeat(255);
    await client.run(['/notify', 0], ['/d_recv', filters(name, 0)], ['/g_new', 1], ['/n_run', 1, 0]);
    const ids = times(8000, (i) => 10 + i);
    for (let at = 0; at < ids.length; at += 200) {
      const def = at < 400 ? name : 'light';
      await client.run(
        bundle('now', ...ids.slice(at, at + 200).map((id): Command => ['/s_new', def, id, 1, 1])),
      );
    }
    const rows = await allNodes(client);
    t.equal(rows.map(([id]) => id).join(), [0, 1, ...ids].join());
    t.strictSame(rows.slice(0, 3), [
      [0, -1, 1, '', 0, 1, 0],
      [1, 0, 1, '', 0, 0, 0],
      [10, 1, 0, name, 0, 0, 0],
    ]);
    await client.run(['/n_free', 500, 501]);
    t.equal(
      (await client.ask('/nodeLoads.reply', '/nodeLoads', 501, 500, 499))[3],
      502,
      'past nodes that ended',
    );
    t.strictSame(await client.ask('/nodeLoads.reply', '/nodeLoads', 501), ['/nodeLoads.reply', 0, 7]);
    await client.run(['/g_freeAll', 0], ['/d_free', name], ['/notify', 1]);
  });

  await t.test('/defControls, with a def that is larger than a datagram', async (t) => {
    const names = times(400, (i) => `${i}`.padStart(200, 'c'));
    const wide = synthDef('wide', () => controls(Object.fromEntries(names.map((name, i) => [name, i]))));
    const path = join(temporaryFolder(t), 'wide.scsyndef');
    writeFileSync(path, wide);
    await client.run(['/d_load', path], ['/d_recv', synthDef('array', () => controls({ pair: [3, 4] }))]);
    t.strictSame(await allRows(client, '/defControls', (rows) => rows.at(-1).slice(0, 2)), [
      ['array', 0, 'pair', 3],
      ['array', 1, '', 4],
      ['heavy\x1b[2J', 0, 'freq', 100],
      ['light', 0, 'freq', 100],
      ['recorder', -1, '', 0],
      ...names.map((name, i) => ['wide', i, name, i]),
    ]);
  });

  await t.test('a heavy def has the larger share, and top shows it', async (t) => {
    await client.run(
      ['/p_new', 1],
      ['/g_new', 2],
      ...voices('heavy\x1b[2J', 12, 1),
      ...voices('light', 4, 2),
    );
    const isHeavier = async () => {
      const loads = (await allNodes(client)).filter((row) => row[2] === 0).map((row) => Number(row[4]));
      return Math.min(...loads) > 0 && Math.min(...loads.slice(4)) > 3 * Math.max(...loads.slice(0, 4));
    };
    t.ok(await until('the loads', isHeavier));
    t.match(await client.ask('/threadLoads.reply', '/threadLoads'), { types: 'fff' });
    for (const flags of [
      ['-u', server.udpPort],
      ['-t', server.tcpPort, '-p', 'word'],
    ]) {
      const { status, text } = await top(...flags);
      t.equal(status, 0, 'though the only login is taken');
      t.match(text, /Nodes 19 of 16384[^]*Thread +3 [^]*100\.0% .* 16 .* 0 group\n/);
      t.match(text, /% +12 +parallel +100\.\.\. heavy\?\[2J\n/);
    }
    t.match(await top('-t', server.tcpPort, '-p', 'wrong'), { status: 1, text: /no server answers at TCP/ });
  });
});

await t.test('top says when the server is another', async (t) => {
  const socket = createSocket('udp4').bind(0, '127.0.0.1');
  t.teardown(() => void socket.close());
  await once(socket, 'listening');
  socket.on('message', (_, { port }) =>
    socket.send(message('/version.reply', 'scsynth', 3, 13), port, '127.0.0.1'),
  );
  t.match(await top('-u', socket.address().port), { status: 1, text: /is scsynth: top needs kilonova/ });
});
