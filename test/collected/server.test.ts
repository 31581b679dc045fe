// Plug-ins with collected heaps, in a real server.
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import t from 'tap';
import { inProject } from '../support/project.js';
import { KILONOVA, render } from '../support/render.js';
import type { Command, ScoreEvent } from '../support/score.js';
import { startServer } from '../support/server.js';
import { ar, controls, kr, synthDef } from '../support/synthdef.js';

const folder = mkdtempSync(join(tmpdir(), 'kilonova-collected-'));
t.teardown(() => rmSync(folder, { recursive: true }));
writeFileSync(
  join(folder, 'litter.js'),
  `import { collectedHeap, f32, i32, reply, ugen, when } from 'kilonova/plugin';
   // In each block, 32 bytes of records and 1024 of samples. It keeps them or drops them, and reports its 1500th.
   export const Litter = ugen('Litter', { rates: 'ar', inputs: ['keeps', 'barrier', 'bytes'] }, (u, inputs) => {
     const collector = inputs.barrier.constant ? 'barrier' : 'snapshot';
     const heap = collectedHeap(u, { recordBytes: 2 ** 17, sampleBytes: inputs.bytes.constant, collector });
     const [list, blocks] = [u.state(i32), u.state(i32)];
     u.startWith(() => 0);
     heap.allocate({ next: 'pointer', sound: 'pointer' }, (cell) => {
       heap.allocateSamples(250, (sound) => cell.sound.set(sound.address));
       when(inputs.keeps.gt(0), () => cell.next.set(list));
       list.set(cell.address);
     });
     blocks.set(blocks.add(1));
     when(blocks.eq(1500), () => reply(u, '/littered', 0, []));
     return f32(1);
   });`,
);
const [, documented] =
  /```ts\n(.*?)```/s.exec(readFileSync(inProject('docs/collected-heap.md'), 'utf8')) ?? [];
writeFileSync(join(folder, 'before.ts'), documented);
const example = inProject('examples/plugins/echo-grains');
const flags = ['-U', [folder, example].join(delimiter)];

const litter = (name: string, barrier: number, bytes: number): Command => [
  '/d_recv',
  synthDef(name, () => {
    const { bus, keeps } = controls({ bus: 0, keeps: 0 });
    ar('Out', bus, ar('Litter', keeps, barrier, bytes));
  }),
];

const [PERIOD, LENGTH, ECHOES, RATIO, DECAY] = [128, 1500, 3, 2, 0.5];

/** What EchoGrains makes of `input`, with a trigger at the first sample of every period. */
function echoGrains(input: Float32Array): Float64Array {
  const output = new Float64Array(input.length);
  for (let trigger = 0; trigger < input.length; trigger += PERIOD) {
    for (let echo = 0; echo < ECHOES; echo++) {
      const [rate, start] = [RATIO ** echo, trigger + 1 + echo * LENGTH];
      for (let age = 0; age < Math.floor((LENGTH - 1) / rate) && start + age < input.length; age++) {
        const share = (age * rate) / (LENGTH - 1);
        const sample = input[trigger + 1 - LENGTH + age * rate] ?? 0;
        output[start + age] += sample * 4 * share * (1 - share) * DECAY ** echo;
      }
    }
  }
  return output;
}

await t.test('offline, in a parallel group', async (t) => {
  const granulator = synthDef('grains', () => {
    const [input, trigger] = [ar('SinOsc', 331, 0), ar('Impulse', 48000 / PERIOD, 0)];
    const grains = ar('EchoGrains', input, trigger, (LENGTH + 0.5) / 48000, ECHOES, RATIO, DECAY);
    ar('Out', controls({ bus: 0 }).bus, input, grains);
  });
  const before = synthDef('before', () => {
    const trigger = kr('Impulse', 375, 0);
    const count = kr('PulseCount', trigger, 0);
    ar('Out', 9, ar('K2A', count.sub(kr('Before', count, trigger))));
  });
  const defs = [litter('fixed', 0, 2 ** 16), litter('growing', 1, 2 ** 16), litter('vast', 0, 2 ** 26)];
  const events: ScoreEvent[] = [
    [0, ['/d_recv', granulator], ...defs, ['/p_new', 1]],
    [0, ['/s_new', 'grains', 10, 0, 1], ['/s_new', 'grains', 11, 0, 1, 'bus', 7]],
    [0, ['/s_new', 'fixed', 12, 0, 1, 'bus', 2], ['/s_new', 'fixed', 13, 0, 1, 'bus', 3, 'keeps', 1]],
    [0, ['/s_new', 'growing', 14, 0, 1, 'bus', 4], ['/s_new', 'growing', 15, 0, 1, 'bus', 5, 'keeps', 1]],
    [0, ['/s_new', 'vast', 16, 0, 1, 'bus', 6]],
    [0, ['/d_recv', before], ['/s_new', 'before', 17, 0, 1]],
    // Long enough for a granulator to allocate more than its 8 MB.
    [4.5, ['/n_free', 1]],
  ];
  const renderOn = (threads: number) =>
    render(KILONOVA, events, { channels: 10, threads, flags: [...flags, '-m', 65536] });
  const [{ channels, printed }, parallel] = [await renderOn(1), await renderOn(3)];

  const frames = 4.4 * 48000;
  const expected = echoGrains(channels[0]).subarray(0, frames);
  const error = expected.reduce((most, value, i) => Math.max(most, Math.abs(value - channels[1][i])), 0);
  t.ok(error < 1e-5 && expected.some((value) => value > 0.1), `the granulator follows its formula: ${error}`);
  const bytesOf = (samples: Float32Array) => Buffer.from(samples.slice().buffer);
  t.ok(
    channels.every((it, i) => bytesOf(it).equals(bytesOf(parallel.channels[i]))),
    'with any number of threads',
  );

  t.same([...new Set(channels[9].subarray(0, frames))], [1], "the manual's example is one trigger behind");

  const blocksHeard = (bus: number) => channels[bus].subarray(0, frames).reduce((sum, it) => sum + it) / 64;
  const all = Math.floor(frames) / 64;
  t.same(
    [2, 3, 4, 5, 6].map(blocksHeard),
    [all, 64 + 1, all, 8 * 64 + 1, 0],
    'a full heap ends only its synth',
  );
  for (const text of [printed, parallel.printed]) {
    t.same(
      text
        .match(/^Node .*/gm)
        ?.map((line) => line.replace(/\d+ kB from.*/, ''))
        .sort(),
      [
        "Node 13 (fixed) was freed: Litter's heap of samples (64 kB) is full",
        "Node 13 (fixed): Litter's heap of samples (64 kB) is over a quarter full; the rest is its safety margin",
        "Node 15 (growing) was freed: Litter's heap of samples (512 kB) is full",
        "Node 15 (growing): Litter's heap of samples (64 kB) is over a quarter full; the rest is its safety margin",
        'Node 16 (vast) was freed: Litter could not get ',
      ],
    );
  }
});

await t.test('live', async (t) => {
  const { child, udp, output, exited } = await startServer(t, { flags });
  const client = await udp();
  const niceness = (task: string) =>
    Number(readFileSync(`${task}/stat`, 'utf8').split(') ')[1].split(' ')[16]);
  const own = `/proc/${child.pid}`;
  const nicerThreads = () =>
    readdirSync(`${own}/task`).filter((id) => niceness(`${own}/task/${id}`) > niceness(own)).length;
  const canBeNicer = process.platform === 'linux' && niceness(own) < 19;
  const freeBytes = async () => (await client.ask('/rtMemoryStatus.reply', '/rtMemoryStatus'))[1];

  await client.run(['/notify', 1], ['/d_recv', synthDef('plain', () => void kr('SinOsc', 1, 0))]);
  if (canBeNicer) t.equal(nicerThreads(), 0, 'there is no collector thread');
  await client.run(litter('fixed', 0, 2 ** 20), litter('growing', 1, 2 ** 17));
  if (canBeNicer) t.equal(nicerThreads(), 1, 'until a def needs it');

  const free = await freeBytes();
  await client.run(['/p_new', 1], ['/s_new', 'fixed', 10, 0, 1], ['/s_new', 'growing', 11, 0, 1]);
  for (let synth = 0; synth < 2; synth++) await client.until('/littered');
  t.notMatch(output.stdout, /was freed/, 'synths allocate more than their heaps hold');
  await client.run(['/n_free', 1]);
  for (let tries = 0; tries < 2000 && (await freeBytes()) !== free; tries++);
  t.equal(await freeBytes(), free, 'and the pool gets the heaps back');
  client.send('/quit');
  t.equal(await exited, 0, 'the thread does not hold up a quit');
});
