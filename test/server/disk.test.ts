// DiskIn, VDiskIn and DiskOut on real files.
import { execFileSync } from 'node:child_process';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import t from 'tap';
import { until } from '../support/jack.js';
import { KILONOVA, SCSYNTH, decodeWav, encodeWav, errorDb, render } from '../support/render.js';
import { type Command, type ScoreEvent, bundle } from '../support/score.js';
import { type Client, startServer } from '../support/server.js';
import { type Signal, ar, controls, kr, synthDef } from '../support/synthdef.js';
import { needs } from '../support/tools.js';

t.setTimeout(300_000);
const folder = t.testdir();
const path = (name: string) => join(folder, `${name}.wav`);
const read = (name: string) => decodeWav(readFileSync(path(name)));

function source(name: string, frames: number, ...channels: ((frame: number) => number)[]): string {
  const samples = channels.map((at) => Float32Array.from({ length: frames }, (_, frame) => at(frame)));
  writeFileSync(path(name), encodeWav(samples, 48000));
  return path(name);
}

const tones = source(
  'tones',
  5300,
  (i) => Math.sin(i / 3 + 1),
  (i) => Math.cos(i / 17),
);
const steps = source(
  'steps',
  300,
  (i) => i + 1,
  (i) => -i - 1,
);

const cue = (buffer: number, file: string, frames: number, start = 0): Command[] => [
  ['/b_alloc', buffer, frames, 2],
  ['/b_read', buffer, file, start, -1, 0, 1],
];
const open = (buffer: number, name: string): Command => [
  '/b_write',
  buffer,
  path(name),
  'wav',
  'float',
  0,
  0,
  1,
];

/** Records 1, 2, 3... beside their negatives, and leaves DiskOut's count on control bus 0. */
const counter = synthDef('counter', () => {
  const count = ar('Phasor', 0, 1, 1, 2 ** 24, 1);
  kr('Out', 0, kr('A2K', ar('DiskOut', 0, count, count.neg())).add(64));
});
const copier = synthDef('copier', () => {
  const { from } = controls({ from: 1 });
  kr('Out', 0, kr('A2K', ar('DiskOut', 0, ar.multi(2, 'DiskIn', from, 1))).add(64));
});
const counts = ([left, right]: Float32Array[], period = Infinity) =>
  left.every((value, i) => value === (i % period) + 1 && right[i] === -value);

await t.test('offline, streams give the samples and done flags of scsynth', needs('scsynth'), async (t) => {
  const players: Record<string, (buffer: number, loop: number) => Signal[]> = {
    DiskIn: (buffer, loop) => ar.multi(2, 'DiskIn', buffer, loop),
  };
  const rates = {
    ...Object.fromEntries([1, 0.73, 1.3, 7.9, 0, -1].map((rate) => [rate, () => rate])),
    'a control at 1': () => kr('DC', 1),
    'a sweep through zero': () => kr('Line', 3, -0.2, 0.25, 0),
    'a sweep past the limit': () => kr('LFTri', 9, 0).madd(4, 5),
  };
  for (const [name, rate] of Object.entries(rates))
    players[`VDiskIn, ${name}`] = (buffer, loop) => ar.multi(2, 'VDiskIn', buffer, rate(), loop, 0);
  const cases = Object.entries(players).flatMap(([name, play]) =>
    [
      [0, 0],
      [1, 0],
      [0, 190],
      [0, 4700],
      [1, 4700],
    ].map(([loop, start]) => ({ name: `${name}, loop ${loop}, from ${start}`, play, loop, start })),
  );
  const def = synthDef('players', () =>
    cases.forEach(({ play, loop }, i) => {
      const outputs = play(i, loop);
      ar('Out', 3 * i, outputs, ar('K2A', kr('Done', outputs[0])));
    }),
  );
  const events: ScoreEvent[] = [
    [
      0,
      ['/d_recv', def],
      ...cases.flatMap(({ start }, i) => cue(i, tones, 1024, start)),
      ['/s_new', 'players', 1, 0, 0],
    ],
    [0.17, ['/b_read', 1, tones, 1000, -1, 0, 1]],
    [0.25, ['/b_close', 3]],
    [0.3],
  ];
  const options = { channels: 3 * cases.length, threads: 2 };
  const [theirs, ours] = await Promise.all([SCSYNTH, KILONOVA].map((it) => render(it, events, options)));
  for (const [i, { name }] of cases.entries()) {
    const errors = [0, 1, 2].map((c) => errorDb(theirs.channels[3 * i + c], ours.channels[3 * i + c]));
    t.ok(Math.max(...errors) < -80, `${name}: ${errors.map(Math.round)} dB`);
  }
});

await t.test('offline, the smallest buffers lose nothing, and a short file loops', async (t) => {
  const { printed } = await render(KILONOVA, [
    [0, ['/d_recv', copier], ['/b_alloc', 0, 128, 2], open(0, 'copy'), ['/b_alloc', 1, 2048, 2]],
    // A file shorter than the buffer leaves the rest of the first round as it was.
    [0, ['/b_readChannel', 1, steps, 0, -1, 0, 1, 1, 0], ['/s_new', 'copier', 1, 0, 0]],
    [0.201],
  ]);
  t.notMatch(printed, /fell behind/);
  const [right, left] = read('copy');
  t.equal(left.length, 9664, 'the end of the score completes the file');
  t.ok(
    counts(
      [left, right].map((it) => it.subarray(2048)),
      300,
    ),
    'in the chosen channels',
  );
});

await t.test('offline, synths and files may follow each other on one buffer', async (t) => {
  const block = (count: number) => (64 * count + 1) / 48000;
  await render(KILONOVA, [
    [0, ['/d_recv', counter], ['/b_alloc', 0, 1024, 2], ['/s_new', 'counter', 1, 0, 0]],
    [block(3), ['/n_free', 1]],
    [block(9), open(0, 'first'), ['/s_new', 'counter', 1, 0, 0]],
    [block(20), ['/n_free', 1], ['/s_new', 'counter', 1, 0, 0]],
    [block(25), open(0, 'second')],
    [block(31), ['/n_free', 1], ['/b_close', 0], ['/b_free', 0]],
    [block(40)],
  ]);
  const [first, second] = [read('first'), read('second')];
  t.same([first[0].length, second[0].length], [64 * 16, 64 * 6]);
  t.ok(counts(first, 64 * 11));
  t.equal(second[0][0], first[0][64 * 16 - 1] + 1);
});

const framesSoFar = async (client: Client) => Number((await client.ask('/c_set', '/c_get', 0))[2]);

async function recordUntil(client: Client, frames: number): Promise<number> {
  for (; ; await delay(20)) {
    const count = await framesSoFar(client);
    if (count >= frames) return count;
  }
}

for (const ending of ['/quit', 'SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
  await t.test(`${ending} saves the pending frames`, async (t) => {
    const server = await startServer(t);
    const client = await server.tcp();
    await client.run(['/d_recv', counter], ['/b_alloc', 0, 2 ** 20, 2], open(0, 'ended'));
    client.send('/s_new', 'counter', 1, 0, 0);
    const frames = await recordUntil(client, 1000);
    if (ending === '/quit') client.send(ending);
    else server.child.kill(ending);
    t.equal(await server.exited, 0);
    t.ok(read('ended')[0].length >= frames && counts(read('ended')));
  });
}

await t.test('live', async (t) => {
  const server = await startServer(t);
  const client = await server.tcp();
  await client.run(['/d_recv', counter], ['/d_recv', copier]);

  await t.test(
    'a file is copied whole, and /n_free may be followed at once by /b_close and /b_free',
    async (t) => {
      const long = source(
        'long',
        70001,
        (i) => i + 1,
        (i) => -i - 1,
      );
      await client.run(['/b_alloc', 0, 65536, 2], open(0, 'live'), ...cue(1, long, 65536));
      client.send('/s_new', 'copier', 1, 0, 0);
      await recordUntil(client, 100_000);
      await client.run(bundle('now', ['/n_free', 1], ['/b_close', 0], ['/b_free', 0]));
      t.equal(read('live')[0].length, await framesSoFar(client));
      t.ok(counts(read('live'), 70001));
    },
  );

  await t.test('buffers may be replaced and freed under a streaming synth', async (t) => {
    const replies = await client.run(['/s_new', 'copier', 1, 0, 0]);
    for (const frames of [8192, 128, 1000, 256, 4096]) {
      replies.push(
        ...(await client.run(['/b_alloc', 0, frames, 2], open(0, 'churn'), ...cue(1, tones, frames))),
      );
      await delay(30);
      if (frames < 1000)
        replies.push(...(await client.run(['/b_free', 0], ['/b_alloc', 1, 128, 1], ['/b_free', 1])));
    }
    await client.run(['/b_free', 0], ['/b_free', 1], ['/b_alloc', 2, 8192, 2]);
    client.send('/b_fill', 2, 0, 16384, 1);
    await delay(50);
    const samples = (await client.ask('/b_setn', '/b_getn', 2, 0, 16384)).slice(4);
    t.same(new Set(samples), new Set([1]), 'the next owner of the memory is left alone');
    t.same(
      replies.filter(([address]) => address === '/fail'),
      [],
    );
    t.notMatch(server.output.stdout, /trapped|stopped/);
    await client.run(['/n_free', 1]);
  });

  await t.test('recording goes on while the background is stuck', needs('mkfifo'), async (t) => {
    execFileSync('mkfifo', [path('pipe')]);
    await client.run(['/b_alloc', 0, 65536, 2], open(0, 'beside'));
    // Writing to a pipe waits for its reader.
    const stuck = client.run(['/b_write', 2, path('pipe'), 'raw', 'float'], ['/s_new', 'counter', 1, 0, 0]);
    await until('a saved half', () => statSync(path('beside')).size > 8 * 32768);
    t.equal((await readFile(path('pipe'))).length, 8 * 8192);
    await stuck;
    await client.run(['/n_free', 1], ['/b_close', 0]);
    t.ok(counts(read('beside')));
  });

  await t.test('frames that the disk was too slow for become silence', needs('mkfifo'), async (t) => {
    await client.run(['/b_alloc', 0, 32768, 2], open(0, 'late'), ['/c_set', 0, 0]);
    const stall: Command = ['/b_write', 2, path('pipe'), 'raw', 'float', 0, 0, 1];
    client.packet(bundle('now', stall, ['/b_close', 2], ['/s_new', 'counter', 1, 0, 0]));
    await recordUntil(client, 40000);
    await readFile(path('pipe'));
    await server.printed(/Buffer 0: the disk fell behind/);
    await client.run(['/n_free', 1], ['/b_close', 0]);
    const [left] = read('late');
    t.same([left[0], left.length, left.at(-1)], [0, await framesSoFar(client), left.length]);
  });

  await t.test('a refill that comes too late is a warning', needs('mkfifo'), async (t) => {
    await client.run(['/b_alloc', 0, 2 ** 20, 2], ['/c_set', 0, 0], ...cue(5, tones, 8192));
    const stall: Command = ['/b_write', 2, path('pipe'), 'raw', 'float', 0, 0, 1];
    client.packet(bundle('now', stall, ['/b_close', 2], ['/s_new', 'copier', 1, 0, 0, 'from', 5]));
    t.ok(await server.printed(/Buffer 5: the disk fell behind, and old frames were played again/));
    await readFile(path('pipe'));
    await client.run(['/n_free', 1]);
  });

  await t.test('VDiskIn reports the frames that scsynth does', async (t) => {
    const def = synthDef('reporter', () => ar.multi(2, 'VDiskIn', 1, 1.3, 1, 7));
    await client.run(['/notify', 1], ['/d_recv', def], ...cue(1, tones, 8192));
    client.send('/s_new', 'reporter', 1, 0, 0);
    for (const frame of [8254.7, 8235.5, 16408.299])
      t.same((await client.until('/diskin')).at(-1), ['/diskin', 1, 7, Math.fround(frame)]);
  });
});
