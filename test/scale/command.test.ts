// `kilonova scale` from end to end. Only what holds on any machine, however loaded, is checked.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import type { Block, Results } from '../../src/server/tools/scale/results.js';
import { sum } from '../../src/server/tools/scale/statistics.js';
import { KILONOVA } from '../support/render.js';
import { type Command, score } from '../support/score.js';
import { ar, controls, kr, synthDef } from '../support/synthdef.js';
import { needs } from '../support/tools.js';

const voice = synthDef('voice', () =>
  ar('Out', 0, ar('RLPF', ar('Saw', controls({ freq: 99 }).freq), 800, 0.4).mul(0.01)),
);
const hall = synthDef('hall', () => ar('ReplaceOut', 0, ar('FreeVerb', ar('In', 0), 0.3, 0.5, 0.5)));
const voices = Array.from({ length: 200 }, (_, i): Command => [
  '/s_new',
  'voice',
  100 + i,
  1,
  1,
  'freq',
  60 + i,
]);
const folder = t.testdir({
  'piece.osc': score([
    [0, ['/d_recv', voice], ['/d_recv', hall], ['/p_new', 1, 0, 0], ['/s_new', 'hall', 7, 1, 0], ...voices],
    [60],
  ]),
  // 2 MB a voice, for 0.1 s.
  'echo.scsyndef': synthDef('echo', () => {
    const level = kr('Line', 1, 0, 0.1, 2);
    ar('Out', 0, ar('DelayN', ar('SinOsc', 200, 0), 10, 0.01).mul(level));
  }),
  'strange.scsyndef': synthDef('strange', () => ar('Out', 0, ar('NoSuchUGen'))),
  'score.scd': 'Score([[0, [\\s_new, \\default]]])',
  temporary: {},
});

function start(...args: string[]) {
  const env = { ...process.env, TMPDIR: join(folder, 'temporary') };
  const child = spawn(KILONOVA[0], [...KILONOVA.slice(1), 'scale', ...args], { cwd: folder, env });
  const printed = { out: '', error: '' };
  child.stdout.on('data', (text) => (printed.out += text));
  child.stderr.on('data', (text) => (printed.error += text));
  return { child, printed, ended: once(child, 'close').then(([status]) => ({ status, ...printed })) };
}
const scale = (...args: string[]) => start(...args).ended;
const read = (name: string) => readFileSync(join(folder, name), 'utf8');
const resultsIn = (name: string): Results => JSON.parse(read(`${name}.json`));

function keepsOrder({ jobs, jobsStart, jobsEnd }: Block): boolean {
  return jobs.every(
    (job) =>
      jobsStart <= job.start &&
      job.end <= jobsEnd &&
      job.successors.every((next) => jobs[next].start >= job.end) &&
      jobs.every(
        (other) =>
          other === job || other.thread !== job.thread || other.start >= job.end || other.end <= job.start,
      ),
  );
}

await t.test('a score', async (t) => {
  const args =
    'piece.osc --threads 2 --block-sizes 128 --repeats 2 --seconds 1 --out a/b --trace trace.json'.split(' ');
  t.match(await scale(...args), { status: 0, out: /piece\.osc/ });
  t.same(readdirSync(join(folder, 'a')), ['b.csv', 'b.html', 'b.json']);
  const { machine, settings, experiments } = resultsIn('a/b');
  t.equal(machine.versions.Node, process.versions.node);
  t.match(settings, { arguments: args, threads: [1, 2], blockSizes: [128] });
  const [{ measurements, prediction, deadlineMicroseconds }] = experiments;
  t.equal(deadlineMicroseconds, (128 * 1e6) / 48000);
  t.same(measurements[0].speedUp.repeats, [1, 1]);
  for (const { threads, blocks, time, typicalBlock, capacity, efficiency, speedUp } of measurements) {
    t.equal(blocks.count, (2 * 48000) / 128);
    t.ok(0 < blocks.median && blocks.median <= blocks.percentile99 && blocks.percentile99 <= blocks.worst);
    t.ok(Math.abs(sum(Object.values(time)) - 1) < 1e-9 && time.working > 0);
    t.same([capacity, efficiency], [null, speedUp.median / threads]);
    t.ok(keepsOrder(typicalBlock));
    t.equal(sum(typicalBlock.jobs.flatMap(({ synths }) => synths.map(({ count }) => count))), 201);
  }
  t.equal(measurements[0].time.spinning, 0);
  t.match(
    prediction.criticalPath.find(({ def }) => def === 'hall'),
    { nodes: [7] },
  );
  t.ok(
    prediction.speedUps.every(({ cores, speedUp }) => speedUp <= Math.min(cores, prediction.limit) * 1.0001),
  );
  t.ok(JSON.parse(read('trace.json')).traceEvents.length > 2 * 100);
});

await t.test('voices that end are replaced, and the search stops where the pool does', async (t) => {
  const args =
    'echo.scsyndef --threads 1 --voices 6 --block-sizes 1024 --repeats 1 --seconds 0.5 --out echo -- -m 20000';
  t.match(await scale(...args.split(' ')), { status: 0 });
  const [{ typicalBlock, capacity }] = resultsIn('echo').experiments[0].measurements;
  const playing = sum(typicalBlock.jobs.flatMap(({ synths }) => synths.map(({ count }) => count)));
  t.ok(playing >= 4 && playing <= 7, `${playing} play`);
  t.ok(Number(capacity?.voices) <= 9, `${capacity?.voices} fit`);
});

await t.test('peers', needs('scsynth'), async (t) => {
  t.match(
    await scale(...'piece.osc --threads 1 --repeats 1 --seconds 15 --against scsynth --out peers'.split(' ')),
    { status: 0 },
  );
  const { machine, experiments } = resultsIn('peers');
  const [{ peers, measurements }] = experiments;
  t.match(machine.versions.scsynth, /^3\.\d+/);
  t.match(peers, [{ server: 'scsynth', threads: 1 }]);
  t.equal(peers[0].speedUp.median, peers[0].throughput.median / measurements[0].throughput.median);
});

await t.test('an interrupted run keeps what it has, and leaves nothing behind', async (t) => {
  const { child, printed, ended } = start(
    ...'piece.osc sines --threads 1 --repeats 1 --seconds 0.1 --out cut'.split(' '),
  );
  child.stderr.on('data', () => printed.error.includes('2 of 2') && child.kill('SIGINT'));
  t.match(await ended, { status: 1, out: /stopped during sines/ });
  t.same(
    resultsIn('cut').experiments.map(({ workload }) => workload),
    ['piece.osc'],
  );
  t.same(readdirSync(join(folder, 'temporary')), []);
});

await t.test('bad input is named', async (t) => {
  for (const [args, error] of [
    ['--threads 1,x', /--threads takes a whole number from 1 to 64, not 'x'/],
    ['--block-sizes 48', /powers of two, not 48/],
    ['--thread 2', /'--thread'.*--help/],
    ['--against csound', /not 'csound'/],
    ['nothing', /'nothing' is neither a file nor one of sines/],
    ['score.scd', /score\.scd.*binary scores/],
    ['piece.osc --voices 8', /a score starts its own/],
    ['sines -- -T 2', /give --threads/],
    ['sines --out piece.osc/x', /cannot write/],
    ['strange.scsyndef', /'strange' does not play.*NoSuchUGen/],
  ] as const)
    t.match(await scale(...args.split(' ')), { status: 1, error }, args);
});
