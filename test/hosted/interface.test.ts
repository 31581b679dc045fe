// Each part of the plug-in interface, through probes.cpp.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import t from 'tap';
import { inProject } from '../support/project.js';
import { KILONOVA, SCSYNTH, render } from '../support/render.js';
import { type Command, type ScoreEvent, float, message } from '../support/score.js';
import { startServer } from '../support/server.js';
import { type Signal, ar, controls, dr, kr, synthDef } from '../support/synthdef.js';
import { STANDARD_FOLDER, compareChannels, compilePlugin, needsHost } from './support.js';

const options = needsHost();
const folder = mkdtempSync(join(tmpdir(), 'kilonova-hosted-'));
const [serial, parallel] = [join(folder, 'serial'), join(folder, 'parallel')];
t.teardown(() => rmSync(folder, { recursive: true }));
if (!options.skip) {
  compilePlugin(inProject('test/hosted/probes.cpp'), join(serial, 'Probes.so'));
  compilePlugin(inProject('test/hosted/probes.cpp'), join(parallel, 'Probes_supernova.so'), '-DSUPERNOVA');
}

t.setTimeout(300_000);

const FACTS = 14;
const saw = (freq: Signal | number = 311) => ar('LFSaw', freq, 0);
const stepped = (signal: Signal) => ar('K2A', signal);

const SIGNALS: Record<string, () => Signal | Signal[]> = {
  'a unit command': () => ar('ProbeHold'),
  'facts at audio rate': () => ar.multi(FACTS, 'ProbeFacts', 1),
  'facts at control rate': () => kr.multi(4, 'ProbeFacts', 1).map(stepped),
  'random numbers': () => {
    kr('RandSeed', 1, 1956);
    return [ar('WhiteNoise'), ar('ProbeNoise'), ar('WhiteNoise')];
  },
  FFT: () => [-1, 0, 1].flatMap((window) => ar.multi(2, 'ProbeFFT', saw(), 64, window)),
  'FFT with a short window': () => ar.multi(2, 'ProbeFFT', saw(), 32, 1),
  'demand streams': () => {
    const sums = dr('ProbeSum', dr('ProbeSum', dr('Dseries', Infinity, 1, 2), 100), saw());
    const read = ar('Demand', ar('Impulse', 2000, 0), ar('Impulse', 70, 0), sums);
    return [read, stepped(kr('ProbeSum', dr('Dgeom', Infinity, 1, 1.01), 1))];
  },
  'the done flag': () => stepped(kr('Done', kr('ProbeTimer', 9, 0, 2000))),
  'routines of /b_gen': () => [2, 3].map((buffer) => ar('PlayBuf', buffer, 1, 1, 0, 1, 0)),
};

/** Chains that pass a signal on by buses, from built-in units to hosted ones and back. */
function chains(group: string, out: number): Command[] {
  const def = (name: string, build: (bus: Signal, freq: Signal) => unknown): Command => [
    '/d_recv',
    synthDef(name, () => {
      const { bus, freq } = controls({ bus: 0, freq: 0 });
      build(bus, freq);
    }),
  ];
  return [
    def('source', (bus, freq) => [ar('Out', bus, saw(freq)), kr('Out', bus, freq.mul(0.001))]),
    def('adder', (bus, freq) => [
      ar('ProbeOut', bus, ar('ProbeStatic', saw(freq.mul(1.5)))),
      kr('ProbeOut', bus, kr('LFSaw', 7, 0)),
    ]),
    def('reader', (bus) => {
      const [audio, control] = ar.multi(2, 'ProbeIn', bus);
      ar('ProbeOut', out, audio);
      ar('Out', out + 1, control, ar('In', bus));
    }),
    [group, 1, 1, 0],
    ...Array.from({ length: 12 }, (_, i): Command[] => [
      ['/g_new', 100 + i, 1, 1],
      ...['source', 'adder', 'reader'].map((name): Command => [
        '/s_new',
        name,
        -1,
        1,
        100 + i,
        'bus',
        200 + i,
        'freq',
        200 + 31 * i,
      ]),
    ]).flat(),
  ];
}

t.test('units agree with scsynth', options, async (t) => {
  const names: string[] = [];
  const def = synthDef('probes', () => {
    for (const [name, build] of Object.entries(SIGNALS))
      [build()].flat().forEach((signal, i) => ar('Out', names.push(`${name} ${i}`) - 1, signal));
  });
  const first = names.length;
  names.push('a hosted unit writes a bus', 'reads a control bus', 'and a built-in one reads what it wrote');
  names.push('NodeRun pauses a node', 'a done action');
  const steady = (name: string, bus: number, more = () => {}) =>
    synthDef(name, () => [ar('Out', bus, saw()), more()]);
  const scoreFor = (group: string): ScoreEvent[] => [
    ...(
      [
        ['/b_alloc', 1, 1000, 2],
        ['/b_alloc', 2, 100],
        ['/b_alloc', 3, 100],
        ['/b_gen', 2, 'probeRamp', 0, float(0.01)],
        ['/b_gen', 3, 'probeRamp', 300, float(0.002)],
        ['/d_recv', def],
        ['/d_recv', steady('paused', first + 3)],
        ['/d_recv', steady('timed', first + 4, () => void kr('ProbeTimer', 20, 2, 5))],
        ['/s_new', 'probes', 1000, 1, 0],
        ['/u_cmd', 1000, 0, 'set', float(0.5), 'abc', new Uint8Array(2)],
        ['/s_new', 'paused', 2000, 1, 0],
        ['/s_new', 'timed', 2001, 1, 0],
        ...chains(group, first),
      ] as Command[]
    ).map((command): ScoreEvent => [0, command]),
    [0.05, ['/u_cmd', 1000, 0, 'set', 3, '', new Uint8Array(4)]],
    [0.1, ['/cmd', 'probeStages', 0, message('/u_cmd', 1000, 0, 'set', 9, 'z', new Uint8Array(1))]],
    [0.2],
  ];
  const channels = names.length;
  const theirs = await render(SCSYNTH, scoreFor('/g_new'), {
    channels,
    flags: ['-U', `${STANDARD_FOLDER}:${serial}`],
  });
  for (const [name, path, group] of [
    ['a scsynth build in ordinary groups', serial, '/g_new'],
    ['a scsynth build in a parallel group', serial, '/p_new'],
    ['a supernova build in a parallel group', parallel, '/p_new'],
  ]) {
    const ours = await render(KILONOVA, scoreFor(group), { channels, threads: 2, flags: ['-U', path] });
    await t.test(name, async (t) => {
      compareChannels(t, names, theirs.channels, ours.channels);
      t.match(ours.printed, /timer 2001 ended\n[^]*timer 1000 ended\n/, 'destructors run, also at the end');
    });
  }
});

t.test('live', options, async (t) => {
  const source = join(folder, 'old.cpp');
  writeFileSync(
    source,
    'extern "C" { int api_version() { return 2; } const char* load() { return "OldUGen"; } }',
  );
  compilePlugin(source, join(serial, 'Old.so'));
  writeFileSync(join(serial, 'Broken.so'), 'ProbeTimer\0');
  const server = await startServer(t, { flags: ['-U', serial] });
  const client = await server.tcp();
  await client.run(['/notify', 1]);
  const freeBytes = async () => (await client.ask('/rtMemoryStatus.reply', '/rtMemoryStatus'))[1];
  const load = (name: string, build: () => unknown) => client.run(['/d_recv', synthDef(name, build)]);
  const before = await freeBytes();

  await t.test('a broken library is named, and the others load', async (t) => {
    t.notMatch(server.output.stdout, /Broken/, 'not at the boot');
    t.same(await load('timer', () => kr('ProbeTimer', 3, 2, 99)), [['/done', '/d_recv']]);
    await server.printed(/The plug-in \S+Broken\.so is refused: file too short/);
  });

  await t.test('a wrong API version is refused by name', async (t) => {
    const [[address, , reason]] = await load('old', () => kr('OldUGen'));
    t.equal(address, '/fail');
    t.match(reason, /"old".*OldUGen.*Old\.so is refused: it is built for version 2 of the plug-in API/);
    t.match(await load('none', () => kr('NoSuchUGen')), [['/fail', '/d_recv', /no such UGen is installed/]]);
  });

  await t.test('triggers and replies', async (t) => {
    client.send('/s_new', 'timer', 1000, 0, 0);
    t.same((await client.until('/n_end')).slice(1, -1), [
      ['/tr', 1000, 7, 0.5],
      ['/probe', 1000, 8, 1.5, 2.5],
    ]);
    await server.printed(/timer 1000 ended/);
  });

  await t.test('a unit that lacks memory or throws ends its synth only', async () => {
    await load('hog', () => [kr('ProbeTimer', -1, 0, 0), kr('ProbeHog', controls({ bytes: 0 }).bytes)]);
    await client.ask('/n_end', '/s_new', 'hog', 1001, 0, 0, 'bytes', 1e9);
    await server.printed(/Node 1001 \(hog\) was freed: ProbeHog could not get 976563 kB/);
    await client.ask('/n_end', '/s_new', 'hog', 1002, 0, 0, 'bytes', -1);
    await server.printed(/ProbeHog threw an exception: a negative size/);
    await server.printed(/timer 1001 ended[^]*timer 1002 ended/);
  });

  await t.test('asynchronous commands', async (t) => {
    const completion = message('/c_get', 0);
    const [completed, done] = [
      ['/c_set', 0, 0],
      ['/done', 'probeStages'],
    ];
    t.same(await client.run(['/cmd', 'probeStages', 0, completion]), [completed, done]);
    t.same(await client.run(['/cmd', 'probeStages', 4, completion]), [completed]);
    t.same(await client.run(['/cmd', 'probeStages', 2, completion]), []);
    await server.printed(/(stage 2\nstage 3\nstage 4\ncleanup\n){2}stage 2\ncleanup\n/);
    await client.run(['/cmd', 'probeFifo']);
    await server.printed(/there and back/);
    t.match(await client.run(['/cmd', 'noSuchCommand']), [['/fail', '/cmd', /no plug-in has the command/]]);
  });

  t.equal(await freeBytes(), before, 'the pool has all its memory back');
  await client.run(['/s_new', 'hog', 1003, 0, 0, 'bytes', 100]);
  t.match(await client.run(['/u_cmd', 1003, 1, 'set']), [['/fail', '/u_cmd', /no such command/]]);
  client.send('/quit');
  t.equal(await server.exited, 0);
  t.match(server.output.stdout, /timer 1003 ended/, 'destructors run when the server quits');
});
