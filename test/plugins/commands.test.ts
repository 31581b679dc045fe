// /u_cmd, /cmd and /b_gen: live through the library, and offline through the command.
import { getHeapSpaceStatistics } from 'node:v8';
import t from 'tap';
import { boot } from '../../src/index.js';
import { PLUGIN_LIMITS } from '../../src/limits.js';
import { serveInProcess } from '../server/in-process.js';
import { inProject } from '../support/project.js';
import { KILONOVA, render } from '../support/render.js';
import { type Command, bundle, message } from '../support/score.js';
import { connectTcp } from '../support/server.js';
import { ar, controls, ir, kr, synthDef } from '../support/synthdef.js';
import { defOf } from './support.js';

const flags = ['-D', '0', '-U', inProject('test/plugins/probes.ts')];
const setUp: Command[] = [
  ['/b_alloc', 0, 8],
  ['/d_recv', defOf('Sum', 0)],
];

t.setTimeout(300_000);

await t.test('live', async (t) => {
  const printed: string[] = [];
  const server = await boot({
    tcpPort: 0,
    driver: 'null',
    threads: 2,
    flags,
    print: (it) => printed.push(it),
  });
  const client = await connectTcp(Number(server.tcpPort));
  t.teardown(() => (client.close(), server.quit()));
  const samples = async (buffer: number, count: number) =>
    (await client.ask('/b_setn', '/b_getn', buffer, 0, count)).slice(4);
  const freeBytes = async () => (await client.ask('/rtMemoryStatus.reply', '/rtMemoryStatus'))[1];
  const told = async () => [...((await client.until('/told')).at(-1) ?? [])];
  await client.run(...setUp, ['/notify', 1]);
  const before = await freeBytes();

  const to = (...args: (string | number)[]): Command => ['/u_cmd', 1, 1, ...args];
  client.packet(
    bundle('now', ['/s_new', 'Sum', 1], to('add', 2), to('double'), to('add'), to('tell', 2 ** 30 + 1, 'x')),
  );
  t.strictSame(
    await told(),
    ['/told', 1, 2 ** 30 + 1, 7, 2, 0, 9],
    'unit commands run in order, after the start',
  );
  t.match(await client.run(to('nothing'), ['/u_cmd', 1, 0, 'add'], ['/u_cmd', 0, 1, 'add']), [
    ['/fail', '/u_cmd', 'unit 1 has no such command'],
    ['/fail', '/u_cmd', 'unit 0 has no such command'],
    ['/fail', '/u_cmd', /not a synth/],
  ]);

  const { most } = PLUGIN_LIMITS.unitCommands;
  const flood = Array(most - 1).fill(to('add'));
  const replies = await client.run(['/n_run', 1, 0], bundle('now', ...flood, to('tell', 0), to('add')));
  t.match(replies, [['/n_off'], ['/fail', '/u_cmd', /waiting unit commands/]]);
  client.send('/n_run', 1, 1);
  t.equal((await told())[3], 7 + most - 1, 'they wait while the synth is paused');
  await client.run(bundle('now', to('double'), ['/n_free', 1]));
  t.strictSame(await samples(0, 1), [7 + most - 1], 'the destructor has run');
  t.equal(await freeBytes(), before, 'no command is left in the pool');

  t.same(await client.run(['/b_alloc', 1, 3, 2], ['/b_gen', 1, 'lengths', 0.5, 'abc', Buffer.alloc(5)]), [
    ['/done', '/b_alloc', 1],
    ['/done', '/b_gen', 1],
  ]);
  t.match(await client.run(['/b_gen', 1, 'spoil'], ['/b_gen', 5, 'spoil'], ['/b_gen', 1, 'sine1', 0]), [
    ['/fail', '/b_gen', /probes.ts: spoilt \(probes.ts:\d+\)/, 1],
    ['/fail', '/b_gen', /not allocated/, 5],
    ['/done', '/b_gen', 1],
  ]);
  t.strictSame(await samples(1, 6), [3, 2, 0.5, 3, 5, 0], 'only the good fill has changed the buffer');
  t.match(printed.join('\n'), /fill sine1 of .* is ignored/);

  t.same(
    await client.run(['/b_alloc', 2, 2], ['/cmd', 'stages', 2, message('/c_get', 0)], ['/b_alloc', 3, 1]),
    [
      ['/done', '/b_alloc', 2],
      ['/c_set', 0, 2],
      ['/done', 'stages', 0.5, 'text'],
      ['/done', '/b_alloc', 3],
    ],
    'a command keeps its place among slow commands',
  );
  t.strictSame(await samples(2, 2), [1.5, 6]);
  t.match(await client.run(['/cmd', 'slow'], ['/cmd', 'fails'], ['/cmd', 'none'], ['/cmd', 'stages', 9]), [
    ['/fail', '/cmd', /probes.ts: \/b_free is not a command of the audio thread/],
    ['/fail', '/cmd', /probes.ts: too late/],
    ['/fail', '/cmd', 'no plug-in has the command none'],
    ['/fail', '/b_set'],
    ['/fail', '/b_set'],
    ['/fail', '/cmd', /buffer 9 is not allocated/],
  ]);
});

await t.test('offline, on two threads', async (t) => {
  const voices = [1, 2, 3, 4, 5, 6];
  const voice = synthDef('voice', () => {
    const { bus } = controls({ bus: 0 });
    ar('Out', bus, ar('Sum', 0).add(ar('Sum', 0).mul(100)));
  });
  const look = synthDef('look', () => ar('Out', 0, ar('DC', ir('Index', 2, 0).add(kr('In', 0)))));
  const { channels, printed } = await render(
    KILONOVA,
    [
      [0, ...setUp, ['/d_recv', voice], ['/d_recv', look], ['/b_alloc', 2, 2], ['/p_new', 100]],
      [0, ...voices.map((id): Command => ['/s_new', 'voice', id, 0, 100, 'bus', id])],
      [0, ['/cmd', 'stages', 2, message('/s_new', 'look', 50)]],
      [
        70 / 48000,
        ...voices.flatMap((id): Command[] => [
          ['/u_cmd', id, 2, 'double'],
          ['/u_cmd', id, 1, 'add', id],
        ]),
      ],
    ],
    { channels: 7, threads: 2, flags },
  );
  t.notMatch(printed, /FAILURE/);
  t.equal(channels[0][0], 1.5 + 2, "a command's stages all end before the score goes on");
  for (const id of voices)
    t.strictSame([...channels[id].slice(63, 65)], [101, 201 + id], 'each unit has its own');
});

await t.test('unit commands allocate no JavaScript memory', async (t) => {
  const BLOCKS = 200;
  const { switchboard, play, takeReplies, receive } = await serveInProcess(...flags);
  const { plugins, stages } = switchboard.control;
  const youngBytes = () =>
    Number(getHeapSpaceStatistics().find((it) => it.space_name === 'new_space')?.space_used_size);
  plugins.start();
  receive(bundle('now', ...setUp));
  do {
    play(1);
    takeReplies();
    await new Promise((resolve) => setTimeout(resolve, 5));
  } while (stages.pending > 0);
  receive(message('/s_new', 'Sum', 1));
  let least = Infinity;
  for (let round = 0; round < 300 && least >= BLOCKS; round++) {
    for (let i = 0; i < BLOCKS; i++) receive(message('/u_cmd', 1, 1, 'add', 0.5, 2 ** 31 - 1));
    const [first, second] = [youngBytes(), youngBytes()];
    play(BLOCKS);
    least = Math.min(least, Math.abs(youngBytes() - second - (second - first)));
  }
  t.ok(least < BLOCKS, `${least} bytes`);
  const { heap, map } = switchboard.control.world;
  t.ok(heap.f32[map.controlValues >> 2] > BLOCKS / 2, 'and they were carried out');
});
