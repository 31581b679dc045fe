// Defs loaded in bulk are acknowledged before their machine code exists.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import t from 'tap';
import { type Command, bundle } from '../support/score.js';
import { inSeconds, startServer } from '../support/server.js';
import { controls, kr, synthDef } from '../support/synthdef.js';

const COUNT = 40;
const numbers = Array.from({ length: COUNT }, (_, i) => i);
const server = await startServer(t);
const client = await server.tcp();
await client.run(['/notify', 1]);

/** Says its number once. The number is in the code, so no two defs share any. */
const teller = (name: string, number: number) =>
  synthDef(name, () => kr('SendTrig', kr('Impulse', 0, 0), number, controls({ value: 0 }).value), {
    variants: { high: { value: 1 } },
  });

async function told(count: number): Promise<string[]> {
  const triggers: string[] = [];
  while (triggers.length < count) triggers.push((await client.until('/tr')).at(-1)?.slice(2).join(' ') ?? '');
  return triggers.sort();
}

await t.test('the defs of a large folder play at once, however they are asked for', async (t) => {
  const folder = mkdtempSync(join(tmpdir(), 'kilonova-defs-'));
  t.teardown(() => rmSync(folder, { recursive: true }));
  for (const i of numbers) writeFileSync(join(folder, `${100 + i}.scsyndef`), teller(`file${i}`, i));
  writeFileSync(
    join(folder, 'broken.scsyndef'),
    synthDef('broken', () => kr('NoSuchUGen')),
  );
  const completion = bundle('now', ['/s_new', 'file39', 1], ['/s_new', 'file38.high', 2]);
  client.send('/d_loadDir', folder, completion);
  t.same(await told(2), ['38 1', '39 0'], 'by the completion message, and as a variant');
  await server.printed(/Could not load .*broken.*NoSuchUGen/);

  client.packet(bundle(inSeconds(0.001), ['/s_new', 'file37', 3]));
  client.packet(bundle('now', ['/s_new', 'file36', 4], ['/n_set', 4, 'value', 5]));
  t.same(await told(2), ['36 5', '37 0'], 'and by bundles');
  const replies = await client.run(['/s_new', 'file35', 5], ['/n_free', 5]);
  t.same(
    replies.filter(([address, id]) => id === 5 && address !== '/tr').map(([address]) => address),
    ['/n_go', '/n_end'],
    'later commands keep their order',
  );
});

await t.test('a burst of defs may be replaced and freed before their code exists', async (t) => {
  const burst = numbers.map((i): Command => ['/d_recv', teller(`sent${i}`, 100 + i)]);
  await client.run(bundle('now', ...burst));
  await client.run(['/d_freeAll'], ['/d_recv', teller('last', 300)], ['/d_recv', teller('sent1', 301)]);
  client.send('/s_new', 'last', 10);
  client.send('/s_new', 'sent1', 11);
  t.same(await told(2), ['300 0', '301 0']);
  // Naming them brings all their code about, which must not land in the places that they have left.
  await client.run(['/d_free', ...numbers.slice(2).map((i) => `sent${i}`)]);
  client.send('/s_new', 'last', 12);
  client.send('/s_new', 'sent1', 13);
  t.same(await told(2), ['300 0', '301 0']);
});
