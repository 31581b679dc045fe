// What is left on disk when things go wrong. Signals that let the server end in order are in server/disk.test.ts.
import { execFileSync } from 'node:child_process';
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import t from 'tap';
import { openSoundFile } from '../../src/server/sound-files/index.js';
import { until } from '../support/jack.js';
import { KILONOVA, SCSYNTH, render } from '../support/render.js';
import type { Command } from '../support/score.js';
import { startServer } from '../support/server.js';
import { needs, needsAddon } from '../support/tools.js';
import { framesRecorded, rampAt, rampFrames, record, recordAtLeast, recorder } from './support.js';

t.setTimeout(300_000);
const folder = t.testdir();
/** Every one that has a header. */
const HEADERS = ['wav', 'wavex', 'rf64', 'w64', 'aiff', 'next', 'caf', 'ircam', 'flac'];
/** The files that must open, with their lengths. */
const survivors = new Map<string, number>();

/** How many frames a file declares, having checked that they are the ramp. */
async function framesIn(path: string): Promise<number> {
  const file = await openSoundFile(path);
  const samples = new Float32Array(file.frames);
  const read = await file.read(samples, 0);
  file.close();
  if (read !== file.frames || samples.some((sample, frame) => sample !== rampAt(frame)))
    throw new Error(`${path} is damaged`);
  survivors.set(path, read);
  return read;
}

async function recordInEveryFormat(server, name: string): Promise<string[]> {
  const paths = HEADERS.map((header) => join(folder, `${name}.${header}`));
  const client = await server.tcp();
  await client.run(
    ['/d_recv', recorder],
    ...paths.flatMap((path, i) => record(i, path, [HEADERS[i], 'int16'])),
  );
  await client.run(...paths.map((_, i): Command => ['/s_new', 'recorder', 1 + i, 0, 0, 'buffer', i]));
  return paths;
}

await t.test('after a hard kill, a recording opens with all but its last moments', async (t) => {
  const server = await startServer(t);
  const paths = await recordInEveryFormat(server, 'killed');
  const client = await server.tcp();
  await until('the recordings', async () => (await framesRecorded(client, HEADERS.length - 1)) > 72_000);
  // With the synths stopped and the disk thread idle, what is missing does not depend on the machine's load.
  await client.run(['/g_freeAll', 0], ...record(20, join(folder, 'last')));
  const recorded = await Promise.all(paths.map(async (_, i) => framesRecorded(await server.tcp(), i)));
  server.child.kill('SIGKILL');
  await server.exited;
  for (const [i, path] of paths.entries()) {
    const missing = recorded[i] - (await framesIn(path));
    t.ok(missing >= 0 && missing < 36_000, `${HEADERS[i]} lacks ${missing} frames`);
  }
});

await t.test('a full disk', needs('prlimit'), async (t) => {
  // An odd size, so that the last write ends within a sample.
  const server = await startServer(t, { server: ['prlimit', '--fsize=120041', ...KILONOVA] });
  const client = await server.tcp();

  await t.test('ends each recording with a warning and a valid file, and the synths play on', async (t) => {
    const paths = await recordInEveryFormat(server, 'full');
    for (const [i, path] of paths.slice(0, -1).entries()) {
      await server.printed(new RegExp(`Buffer ${i} has stopped streaming: .*file too large`));
      t.ok((await framesIn(path)) > 57_000, HEADERS[i]);
    }
    const frames = await framesRecorded(client);
    await until('more frames', async () => (await framesRecorded(client)) > frames);
    await client.run(['/g_freeAll', 0]);
  });

  await t.test('fails /b_write, and leaves the earlier file whole', async (t) => {
    const own = t.testdir();
    const path = join(own, 'earlier');
    writeFileSync(path, 'precious');
    await client.run(['/b_alloc', 20, 2 ** 17, 1], ['/b_gen', 20, 'sine1', 1, ...Array(5).fill(1)]);
    for (const leaveOpen of [0, 1]) {
      const replies = await client.run(['/b_write', 20, path, 'wav', 'float', -1, 0, leaveOpen]);
      t.match(replies, [['/fail', '/b_write', /file too large/]]);
      t.same([readdirSync(own), readFileSync(path, 'utf8')], [['earlier'], 'precious']);
    }
  });
});

await t.test('scsynth reads those files too', needs('scsynth'), async (t) => {
  const copies = [...survivors.keys()].flatMap((path): Command[] => [
    ['/b_allocRead', 0, path],
    ['/b_write', 0, `${path}.copy`, 'wav', 'float'],
    ['/b_free', 0],
  ]);
  await render(SCSYNTH, [[0, ...copies], [0.01]]);
  for (const [path, frames] of survivors)
    t.equal(rampFrames(`${path}.copy`), frames, path.slice(folder.length));
});

await t.test('a write that never ends does not hold up SIGTERM', needsAddon('kilonova'), async (t) => {
  const server = await startServer(t);
  const client = await server.tcp();
  const [path, pipe] = [join(folder, 'beside.wav'), join(folder, 'pipe')];
  execFileSync('mkfifo', [pipe]);
  await client.run(['/d_recv', recorder], ...record(0, path), ['/b_alloc', 1, 2 ** 20, 1]);
  client.send('/b_write', 1, pipe, 'raw', 'float');
  // The server fills the pipe, and waits for ever.
  const reader = await open(pipe);
  t.teardown(() => reader.close());
  await recordAtLeast(client, 1000);
  server.child.kill();
  t.equal(await server.exited, 0);
  t.ok(rampFrames(path) >= 1000);
});

await t.test('a recording outlives its client, and whoever read the output', async (t) => {
  const server = await startServer(t);
  const [gone, next] = [await server.tcp(), await server.tcp()];
  const path = join(folder, 'orphan.wav');
  await gone.run(['/notify', 1], ['/d_recv', recorder], ...record(0, path));
  await recordAtLeast(gone, 1);
  gone.socket.resetAndDestroy();
  server.child.stdout.destroy();
  await next.run(['/n_free', 99]);
  const before = await framesRecorded(next);
  await until('the file to grow, unclosed', () => rampFrames(path) > before);
  await next.run(['/n_free', 1], ['/b_close', 0]);
  t.equal(rampFrames(path), await framesRecorded(next));
});
