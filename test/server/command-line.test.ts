import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { KILONOVA, decodeWav } from '../support/render.js';
import { score } from '../support/score.js';
import { startServer } from '../support/server.js';
import { temporaryFolder, writer } from './fixtures.js';

const run = (...args: (string | number)[]) =>
  spawnSync(KILONOVA[0], [...KILONOVA.slice(1), ...args.map(String)], { encoding: 'utf8', timeout: 60_000 });

await t.test('-v and --help', async (t) => {
  t.match(run('-v'), { status: 0, stdout: /^kilonova \d+\.\d+\.\d+ .*3\.13\.0/ });
  const { status, stdout } = run('--help');
  t.equal(status, 0);
  for (const flag of 'utBcaiozZSbndmwrDRlpLHVUPTC')
    t.match(stdout, new RegExp(`^  -${flag} `, 'm'), `-${flag}`);
});

await t.test('a mistake gets one line and a failing status', async (t) => {
  const folder = temporaryFolder(t);
  const [good, empty, missing, output] = ['good.osc', 'empty.osc', 'missing', 'out.wav'].map((name) =>
    join(folder, name),
  );
  writeFileSync(good, score([[0.01]]));
  writeFileSync(empty, '');
  const { udpPort, tcpPort } = await startServer(t);
  const cases: [(string | number)[], RegExp][] = [
    [[], /give -u PORT/],
    [['-Q'], /unknown option '-Q'/],
    [['-u'], /-u needs a value/],
    [['-u', 70000], /-u takes a whole number from 0 to 65535, not '70000'/],
    [['-u', 0, '-a', 4], /too few audio buses/],
    [['-u', 0, '--driver=wire'], /--driver takes .* not 'wire'/],
    [['-u', 0, '--driver', 'null', '-m', 2000000], /real-time memory \(-m\)/],
    [['-u', 0, '--driver', 'null', '-P', missing], /-P: the folder .* does not exist/],
    [['-u', udpPort], /UDP 127.0.0.1:\d+: the port is in use/],
    [['-t', tcpPort], /TCP 127.0.0.1:\d+: the port is in use/],
    [['-N', good, '_', output], /-N takes SCORE INPUT OUTPUT RATE HEADER FORMAT/],
    [['-N', missing, '_', output, 48000, 'WAV', 'float'], /score '.*missing': no such file/],
    [['-N', empty, '_', output, 48000, 'WAV', 'float'], /is empty/],
    [['-N', good, missing, output, 48000, 'WAV', 'float'], /missing.*no such file/],
    [['-N', good, '_', output, 48000, 'WAV', 'int8'], /cannot hold int8/],
    [['-N', good, '_', join(missing, 'out.wav'), 48000, 'WAV', 'float'], /out.wav.*no such file/],
  ];
  for (const [args, reason] of cases) {
    const { status, stderr } = run(...args);
    t.match({ status, stderr }, { status: 1, stderr: /^kilonova: [^\n]*\n$/ }, args.join(' '));
    t.match(stderr, reason);
  }
  t.notOk(existsSync(output), 'no output file was begun');
});

await t.test('sizes are rounded up as scsynth rounds them', async (t) => {
  const flags = ['-l', 3, '-n', 11, '-d', 5, '-b', 300, '-I', '01', '-O', '10'];
  const client = await (await startServer(t, { flags })).tcp();
  t.same(await client.run(['/notify', 1]), [['/done', '/notify', 0, 4]]);
  for (let i = 1; i < 20; i++) await client.run(['/g_new', i, 0, 0], ['/d_recv', writer(`def${i}`)]);
  t.same((await client.ask('/status.reply', '/status')).slice(4, 6), [16, 8], 'groups and defs');
  t.match(await client.run(['/b_alloc', 511, 1], ['/b_alloc', 512, 1]), [['/done'], ['/fail']]);
});

await t.test('a signal ends a render with a valid file', async (t) => {
  const [path, output] = ['long.osc', 'out.wav'].map((name) => join(temporaryFolder(t), name));
  writeFileSync(path, score([[0.5, ['/g_dumpTree', 0]], [1e6]]));
  const flags = ['-D', '0', '-o', '1', '-N', path, '_', output, '48000', 'WAV', 'float'];
  const child = spawn(KILONOVA[0], [...KILONOVA.slice(1), ...flags], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  child.stdout.once('data', () => child.kill('SIGINT'));
  t.same(await once(child, 'close'), [null, 'SIGINT']);
  t.ok(decodeWav(readFileSync(output))[0].length >= 24000);
});

for (const way of ['/quit', 'SIGINT', 'SIGTERM'] as const) {
  await t.test(`${way} ends the server cleanly`, async (t) => {
    const server = await startServer(t);
    if (way === '/quit') t.same(await (await server.udp()).ask('/done', '/quit'), ['/done', '/quit']);
    else server.child.kill(way);
    t.equal(await server.exited, 0);
    t.equal(server.output.stderr, '');
  });
}
