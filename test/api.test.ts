// The package's API, inside this very process, and its examples.
import { execFile } from 'node:child_process';
import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import t from 'tap';
import * as api from '../src/index.js';
import { steady, temporaryFolder } from './server/fixtures.js';
import { inProject } from './support/project.js';
import { decodeWav, encodeWav } from './support/render.js';
import { bundle, message, score } from './support/score.js';
import { connectTcp } from './support/server.js';
import { ar, synthDef } from './support/synthdef.js';

const { boot, render } = api;
const folder = temporaryFolder(t);
const quiet = { threads: 2, flags: ['-D', 0], print: () => {} };
const live = { ...quiet, driver: 'null' } as const;
const soundOf = (path: string) => decodeWav(readFileSync(path));
const node = (...args: string[]) =>
  promisify(execFile)(process.execPath, args, {
    cwd: inProject(),
  });

/** What the API must leave as it found it. */
const surroundings = () => ({
  workers: (process.report.getReport() as { workers: unknown[] }).workers.length,
  listeners: ['SIGINT', 'SIGTERM', 'exit'].map((name) => process.listenerCount(name)),
  denormal: Number('1e-308') / 1000,
});

t.setTimeout(300_000);
await t.test('it exports two functions', async (t) => t.same(Object.keys(api), ['boot', 'render']));
// Not sooner, since tap adds listeners of its own as it starts.
const before = surroundings();

await t.test('renders run side by side, from bundles or a file', async (t) => {
  const [path, input, first, second] = ['score.osc', 'in.wav', '1.wav', '2.wav'].map((name) =>
    join(folder, name),
  );
  const through = synthDef('through', () => ar('Out', 0, ar('In', 1)));
  writeFileSync(path, score([[0, ['/d_recv', through], ['/s_new', 'through', 1]], [0.1]]));
  writeFileSync(input, encodeWav([new Float32Array(100).fill(0.5)], 8000));
  const lines: string[] = [];
  const results = await Promise.all([
    render({
      ...quiet,
      score: [
        bundle(0, ['/d_recv', steady], ['/s_new', 'steady', 1, 0, 0, 'level', -0.25]),
        bundle(1, ['/n_free', 9]),
      ],
      output: first,
      outputs: 2,
      print: (line) => lines.push(line),
    }),
    render({ ...quiet, score: path, input, output: second, inputs: 1, outputs: 1, sampleRate: 8000 }),
  ]);
  t.same(
    results.map(({ peak }) => peak),
    [0.25, 0.5],
  );
  t.same(
    soundOf(first).map((channel) => [...new Set(channel)]),
    [[-0.25], [0]],
  );
  t.equal(soundOf(first)[0].length, Math.round(results[0].seconds * 48000));
  t.same([...soundOf(second)[0].subarray(99, 101)], [0.5, 0]);
  t.match(lines, [/^FAILURE IN SERVER \/n_free/, /^Rendered 1.00 s/]);
});

await t.test('a render can be aborted, and leaves a valid file', async (t) => {
  const [output, stop] = [join(folder, 'cut.wav'), new AbortController()];
  const endless = [bundle(0.5, ['/g_dumpTree', 0]), bundle(1e6)];
  const options = { ...quiet, score: endless, output, outputs: 1, signal: stop.signal };
  await t.rejects(render({ ...options, print: () => stop.abort() }), { name: 'AbortError' });
  t.ok(soundOf(output)[0].length >= 24000);
});

await t.test('mistakes reject with their cause', async (t) => {
  const job = { ...quiet, score: [bundle(0)], output: join(folder, 'unwritten.wav') };
  await t.rejects(render({ ...job, threads: 0 }), { message: /-T takes a whole number/ });
  await t.rejects(render({ ...job, score: [] }), { message: 'the score is empty' });
  await t.rejects(render({ ...job, score: [message('/status')] }), { message: /not an OSC bundle/ });
  await t.rejects(render({ ...job, score: score([[0]]) as never }), { message: /an array of encoded/ });
  await t.rejects(render({ ...job, format: 'int8' }), { message: /cannot hold int8/ });
  t.notOk(existsSync(job.output));
});

await t.test('a server answers, stops, and frees its port', async (t) => {
  const server = await boot({ ...live, tcpPort: 0, sampleRate: 44100 });
  const { tcpPort = 0 } = server;
  t.strictSame([server.udpPort, server.sampleRate], [undefined, 44100]);
  t.same(surroundings().listeners.slice(0, 2), before.listeners.slice(0, 2));
  await t.rejects(boot({ ...live, udpPort: 0, tcpPort }), { message: /the port is in use/ });
  const client = await connectTcp(tcpPort);
  t.same(await client.run(['/d_recv', steady]), [['/done', '/d_recv']]);
  client.send('/quit');
  await server.closed;
  await server.quit();

  const again = await boot({ ...live, tcpPort });
  await again.quit();
  t.notOk(existsSync('/dev/shm') && readdirSync('/dev/shm').includes(`SuperColliderServer_${tcpPort}`));
});

t.ok(before.denormal > 0);
t.strictSame(surroundings(), before, 'no thread, listener or flush-to-zero is left behind');

await t.test('process.exit completes an open sound file', async (t) => {
  const path = join(folder, 'open.wav');
  const program = `
    import { boot } from 'kilonova';
    import { connectTcp } from './dist/test/support/server.js';
    const { tcpPort } = await boot({ tcpPort: 0, driver: 'null', threads: 1, flags: ['-D', 0] });
    const client = await connectTcp(tcpPort);
    await client.run(['/b_alloc', 0, 100], ['/b_write', 0, process.argv[1], 'wav', 'float', -1, 0, 1]);
    process.exit();`;
  await node('--input-type=module', '-e', program, path);
  t.equal(soundOf(path)[0].length, 100);
});

await t.test('the examples run, and end by themselves', async (t) => {
  const output = join(folder, 'bells.wav');
  t.match(await node('examples/render.js', output), {
    stdout: /lasts 3.0 s, and peaks at 0.[12]/,
    stderr: /^$/,
  });
  t.equal(soundOf(output).length, 2);
  t.match(await node('examples/boot.js', '--driver', 'null', '-D', '0'), {
    stdout: /Node 1000 has rung out at 48000 Hz/,
    stderr: /^$/,
  });
});

await t.test('the declarations stand alone', async (t) => {
  const { exports } = JSON.parse(readFileSync(inProject('package.json'), 'utf8'));
  const declarations = readFileSync(inProject(exports['.'].types), 'utf8');
  t.match(declarations, /function boot[^]*function render/);
  t.notMatch(declarations, /\bimport\b/);
});
