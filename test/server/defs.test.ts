import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { type Command, bundle, message } from '../support/score.js';
import { type Client, inSeconds, startServer } from '../support/server.js';
import { broken, temporaryFolder, writer } from './fixtures.js';

const folder = join(temporaryFolder(t), 'défs (old)');
mkdirSync(join(folder, 'deeper'), { recursive: true });
const files = {
  'one.scsyndef': writer('one', 1, { version: 1 }),
  'only.scsyndef': writer('only'),
  'deeper/two.scsyndef': writer('two'),
  'broken.scsyndef': broken,
  'notes.txt': 'not a def',
};
for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);

const server = await startServer(t, { flags: ['-d', 4, '-n', 8] });
const client = await server.tcp();
t.beforeEach(() => client.run(['/g_freeAll', 0], ['/d_freeAll']));
const defCount = async (asker: Client = client) => (await asker.ask('/status.reply', '/status'))[5];

await t.test('a completion message runs before /done, and a timed one at its time', async (t) => {
  const completion = bundle(
    'now',
    ['/s_new', 'writer', 1],
    ['/s_get', 1, 'value'],
    bundle(inSeconds(1), ['/status']),
  );
  client.send('/d_recv', writer(), completion);
  const replies = await client.until('/status.reply');
  t.same(replies.slice(0, -1), [
    ['/n_set', 1, 'value', 1],
    ['/done', '/d_recv'],
  ]);
  t.same(await client.run(['/d_recv', writer(), 0]), [['/done', '/d_recv']], "sclang's nil");
});

await t.test('a def that cannot load fails with its name and the cause', async (t) => {
  t.match(await client.run(['/d_recv', broken, message('/status')]), [
    ['/fail', '/d_recv', /broken.*NoSuchUGen/],
  ]);
  t.match(await client.run(['/d_recv', writer().subarray(0, 60)]), [['/fail', '/d_recv', /writer/]]);
  t.match(await client.run(['/d_recv', 1]), [['/fail', '/d_recv', /wrong argument type/]]);
  t.equal(await defCount(), 0);
});

await t.test('/d_load', async (t) => {
  t.same(await client.run(['/d_load', join(folder, 'on*')]), [['/done', '/d_load']]);
  t.equal(await defCount(), 2);
  t.same(await client.run(['/d_load', join(folder, 'deeper/two.scsyndef')]), [['/done', '/d_load']]);
  t.match(await client.run(['/d_load', join(folder, 'x*')]), [
    ['/fail', '/d_load', /no .scsyndef file matches/],
  ]);
  t.match(await client.run(['/d_load', join(folder, 'broken.scsyndef')]), [
    ['/fail', '/d_load', /NoSuchUGen/],
  ]);
  t.equal(await defCount(), 3);
});

await t.test('/d_loadDir loads the good defs and names the broken one', async (t) => {
  t.same(await client.run(['/d_loadDir', folder]), [['/done', '/d_loadDir']]);
  t.equal(await defCount(), 3);
  await server.printed(/Could not load .*broken.scsyndef: .*NoSuchUGen/);
  t.notMatch(server.output.stdout, 'notes.txt');
  t.match(await client.run(['/d_loadDir', join(folder, 'x')]), [['/fail', '/d_loadDir', /does not exist/]]);
});

await t.test('-D 1 loads the default folder', async (t) => {
  const booted = await startServer(t, {
    flags: ['-D', 1],
    env: { ...process.env, SC_SYNTHDEF_PATH: folder },
  });
  const asker = await booted.udp();
  await asker.run();
  t.equal(await defCount(asker), 3);
});

await t.test('a replaced or freed def lives until its last synth ends', async (t) => {
  const variants = { loud: { value: 100 } };
  await client.run(['/notify', 1], ['/d_recv', writer('w', 1, { variants })]);
  await client.run(['/s_new', 'w', -1], ['/s_new', 'w.loud', -1], ['/d_recv', writer('w', 10)]);
  const replies = await client.run(['/s_new', 'w', -1], ['/s_new', 'w.loud', -1], ['/d_free', 'w']);
  t.same(replies, [['/fail', '/s_new', 'SynthDef not found: w.loud']]);
  t.same(await client.run(['/c_get', 0]), [['/c_set', 0, 111]]);
  t.same(await client.run(['/g_freeAll', 0]), [
    ['/d_removed', 'w'],
    ['/d_removed', 'w'],
  ]);
  await client.run(['/notify', 0]);
});

await t.test('records of defs are used again', async (t) => {
  for (let value = 1; value <= 40; value++) {
    await client.run(
      ['/g_freeAll', 0],
      ['/d_recv', writer('w', value, { variants: { v: {} } }), message('/s_new', 'w.v', 1)],
    );
  }
  t.same(await client.run(['/c_get', 0]), [['/c_set', 0, 40]]);
});

await t.test('a full def table fails one command', async (t) => {
  const replies = await client.run(...[...'abcdea'].map((name): Command => ['/d_recv', writer(name)]));
  t.same(
    replies.map(([address]) => address),
    ['/done', '/done', '/done', '/done', '/fail', '/done'],
  );
  t.match(replies[4][2], /the limit is 4; raise it with -d/);
  t.same(await client.run(['/d_free', 'a'], ['/d_recv', writer('e')]), [['/done', '/d_recv']]);
});
