import t from 'tap';
import type { Core } from '../../src/server/engine/core.js';
import { OutputGuard } from '../../src/server/live/output-guard.js';
import { type Command, bundle, float } from '../support/score.js';
import { startServer } from '../support/server.js';
import { ar, controls, synthDef } from '../support/synthdef.js';

/** It has a filter, so that its voices share vectors. */
const voice = synthDef('voice', () => {
  const { bus, level } = controls({ bus: 0, level: 0.001 });
  ar('Out', bus, ar('RLPF', ar('LFSaw', 100, 0), 800, 1).mul(level));
});

await t.test('the device gets silence for bad samples, and the rest as it is', async (t) => {
  const reply = { int: () => reply, send() {} };
  const core = {
    heap: { set() {} },
    map: {},
    config: { sampleRate: 48000 },
    replies: { begin: () => reply },
  };
  const outputs = [
    Float32Array.of(1, NaN, -3),
    Float32Array.of(Infinity, 2, -Infinity),
    Float32Array.of(4, 5, 6),
  ];
  new OutputGuard(core as unknown as Core).check(outputs, 3);
  t.strictSame(
    outputs.flatMap((channel) => [...channel]),
    [1, 0, -3, 0, 2, 0, 4, 5, 6],
  );
});

const server = await startServer(t);
const client = await server.tcp();
await client.run(['/d_recv', voice]);

for (const [group, first] of [
  ['/g_new', 1000],
  ['/p_new', 2000],
] as const) {
  await t.test(`each source is named once, among many voices after ${group}`, async (t) => {
    const start = server.output.stdout.length;
    const voices = Array.from({ length: 200 }, (_, i): Command => [
      '/s_new',
      'voice',
      first + i,
      1,
      1,
      'bus',
      i % 2,
    ]);
    await client.run(bundle('now', [group, 1], ...voices));
    const spoil = (id: number, level: number) => client.run(['/n_set', first + id, 'level', float(level)]);
    const named = (id: number) =>
      server.printed(new RegExp(`Node ${first + id} \\(voice\\) puts .* bus ${id % 2}`));
    await spoil(102, NaN);
    await named(102);
    await spoil(37, Infinity);
    await named(37);
    await client.run(['/n_free', first + 102]);
    await spoil(150, NaN);
    await named(150);
    await client.run(['/n_free', 1]);
    t.equal(server.output.stdout.slice(start).match(/^Node/gm)?.length, 3);
  });
}

t.match(server.output.stdout, 'Output bus 0 has NaN or infinity');
