import { existsSync, mkdirSync, readFileSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { KILONOVA, SCSYNTH, decodeWav, encodeWav, errorDb, render } from '../support/render.js';
import { type Argument, type Command, float, int32, message } from '../support/score.js';
import { startServer } from '../support/server.js';
import { needs } from '../support/tools.js';
import { temporaryFolder } from './fixtures.js';

const folder = temporaryFolder(t);
const ramps = join(folder, 'ramps ♪.wav');
writeFileSync(ramps, encodeWav([Float32Array.of(1, 2, 3), Float32Array.of(-1, -2, -3)], 44100));
const samplesOf = (path: string) => decodeWav(readFileSync(path)).map((channel) => [...channel]);
const client = await (await startServer(t)).tcp();

await t.test('slow commands follow each other without /sync, and end in order', async (t) => {
  const path = join(folder, 'sine.wav');
  const replies = await client.run(
    ['/b_alloc', 0, 4],
    ['/b_gen', 0, 'sine3', 5, 1, 0.5, float(Math.PI / 2)],
    ['/b_allocRead', 0, join(folder, 'missing.wav')],
    ['/b_write', 0, path, 'wav', 'float'],
    ['/b_free', 0, message('/b_query', 0)],
  );
  const ends = replies
    .filter(([address]) => address !== '/b_info')
    .map((reply) => [reply[0], reply[1], reply.at(-1)]);
  const names = ['/b_alloc', '/b_gen', '/b_allocRead', '/b_write', '/b_free'];
  t.same(
    ends,
    names.map((name) => [name === '/b_allocRead' ? '/fail' : '/done', name, 0]),
  );
  t.ok(errorDb([1, 0, -1, 0], samplesOf(path)[0]) < -120);
});

await t.test('sample rates', async (t) => {
  await client.run(
    ['/b_alloc', 1, 3, 2],
    ['/b_read', 1, ramps],
    ['/b_alloc', 2, 8, 1, 0, 22050],
    ['/b_alloc', 3, 8],
  );
  const replies = await client.run(
    ['/b_setSampleRate', 3, 8000],
    ['/b_query', 1, 2, 3],
    [66, 2, 0],
    ['/b_query', 2],
  );
  t.same(replies, [
    ['/b_info', 1, 3, 2, 44100, 2, 8, 1, 22050, 3, 8, 1, 8000],
    ['/b_info', 2, 8, 1, 48000],
  ]);
  await client.run(['/b_write', 3, join(folder, 'slow.wav')], ['/b_allocRead', 4, join(folder, 'slow.wav')]);
  t.same(await client.run(['/b_query', 4]), [['/b_info', 4, 8, 1, 8000]]);
});

await t.test('a range is cut to the buffer', async (t) => {
  await client.run(['/b_alloc', 1, 4], ['/b_alloc', 2, 4]);
  const replies = await client.run(
    ['/b_setn', 1, -1, 2, 5, 6, 3, 2, 7, 8],
    ['/b_getn', 1, 0, 4],
    ['/b_get', 2, 0],
  );
  t.same(replies, [
    ['/b_setn', 1, 0, 4, 6, 0, 0, 7],
    ['/b_set', 2, 0, 0],
  ]);
});

await t.test('a failure says why, and leaves the buffer as it was', async (t) => {
  const unwritten = join(folder, 'unwritten.wav');
  await client.run(['/b_allocReadChannel', 1, ramps, 1, 0, 1]);
  const cases: [Command, RegExp][] = [
    [['/b_alloc', 1, 2 ** 30, 2], /8192 MB of samples do not fit: .* \d+(\.\d+)? MB/],
    [['/b_alloc', 1, 0], /cannot have 0 frames/],
    [['/b_alloc', 1024, 8], /buffer 1024 of 1024.*-b/],
    [['/b_allocRead', 1, ramps, 3], /has 3 frames/],
    [['/b_allocReadChannel', 1, ramps, 0, 0, 2], /no channel 2/],
    [['/b_read', 9, ramps], /buffer 9 is not allocated/],
    [['/b_read', 1, ramps], /Channel mismatch/],
    [['/b_write', 1, unwritten, 'wav', 'int8'], /cannot hold int8/],
    [['/b_gen', 1, 'constructor'], /routine not found/],
  ];
  for (const [command, reason] of cases)
    t.match(await client.run(command), [['/fail', command[0], reason, command[1]]]);
  t.same(await client.run(['/b_getn', 1, 0, 2]), [['/b_setn', 1, 0, 2, -2, -3]]);
  t.notOk(existsSync(unwritten));
});

await t.test('a file larger than sample memory fails with both sizes', async (t) => {
  // Sparse, and of 16 bits: 2 GB that take no room on the disk, and would take 4 GB as floats.
  const path = join(folder, 'huge.au');
  const header = [24, 2 ** 31, 3, 48000, 1].map((word) => int32(word | 0));
  writeFileSync(path, Buffer.concat([Buffer.from('.snd'), ...header]));
  truncateSync(path, 24 + 2 ** 31);
  t.match(await client.run(['/b_allocRead', 7, path]), [
    ['/fail', '/b_allocRead', /4096 MB of samples do not fit: .* [\d.]+ MB/, 7],
  ]);
});

await t.test('a file left open is completed by /b_close, or by the end of the server', async (t) => {
  const server = await startServer(t);
  const paths = [0, 1].map((index) => join(folder, `open-${index}.wav`));
  const open = (index: number): Command[] => [
    ['/b_allocRead', index, ramps],
    ['/b_write', index, paths[index], 'wav', 'float', 2, 1, 1],
  ];
  await (await server.udp()).run(...open(0), ...open(1), ['/b_close', 0]);
  t.same(samplesOf(paths[0]), [
    [2, 3],
    [-2, -3],
  ]);
  server.child.kill();
  await server.exited;
  t.same(samplesOf(paths[1]), [
    [2, 3],
    [-2, -3],
  ]);
});

await t.test('-P keeps files within its folder', async (t) => {
  const allowed = join(folder, 'allowed');
  mkdirSync(allowed);
  symlinkSync(folder, join(allowed, 'up'));
  symlinkSync(join(folder, 'new.wav'), join(allowed, 'dangling.wav'));
  const kept = await (await startServer(t, { flags: ['-P', allowed] })).udp();
  await kept.run(['/b_alloc', 0, 4]);
  for (const path of ['a.wav', '/b.wav', join(allowed, 'c.wav')]) {
    t.same(await kept.run(['/b_write', 0, path]), [['/done', '/b_write', 0]]);
  }
  t.ok(['a.wav', 'b.wav', 'c.wav'].every((name) => existsSync(join(allowed, name))));
  for (const path of ['../new.wav', `${allowed}/../new.wav`, 'up/new.wav', 'dangling.wav']) {
    t.match(await kept.run(['/b_write', 0, path]), [['/fail', '/b_write']], path);
  }
  t.notOk(existsSync(join(folder, 'new.wav')));
  t.match(await kept.run(['/b_allocRead', 0, 'up/ramps ♪.wav'], ['/d_loadDir', '..']), [
    ['/fail', '/b_allocRead', /outside the folder/],
    ['/fail', '/d_loadDir', /outside the folder/],
  ]);
});

await t.test('every fill equals scsynth', needs('scsynth'), async (t) => {
  const partials = [997.5, 1, 3, 0.5, 0, 0.3, 7, -0.25, 1.5].map(float);
  const fills: Argument[][] = [
    ['normalize'],
    ['normalize', float(0.3)],
    ['wnormalize'],
    ['wnormalize', float(2)],
  ];
  for (const name of ['sine1', 'sine2', 'sine3', 'cheby']) {
    for (const flags of [0, 1, 2, 4, 5, 6, 7]) fills.push([name, flags, ...partials]);
  }
  const pathOf = (side: number, index: number) => join(folder, `fill-${side}-${index}.wav`);
  await Promise.all(
    [SCSYNTH, KILONOVA].map((server, side) => {
      const commands = fills.flatMap((fill, i): Command[] => [
        ['/b_alloc', i, 4096],
        ['/b_gen', i, 'sine1', 4, float(0.1)],
        ['/b_gen', i, ...fill],
        ['/b_write', i, pathOf(side, i), 'wav', 'float'],
      ]);
      return render(
        server,
        commands.map((command) => [0, command]),
      );
    }),
  );
  for (const [i, fill] of fills.entries()) {
    const error = errorDb(samplesOf(pathOf(0, i))[0], samplesOf(pathOf(1, i))[0]);
    t.ok(error < -130, `${fill[0]} ${JSON.stringify(fill[1])}: ${error.toFixed(0)} dB`);
  }
});
