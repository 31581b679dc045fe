import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { until } from '../support/jack.js';
import { startServer } from '../support/server.js';
import { busValue, constantPlugin, defOf, folderWith, played, save } from './support.js';

/** Its kernel and its table keep their names from version to version. */
const level = (value: string | number) =>
  constantPlugin(
    'Level',
    'read()',
    `import { offset } from './lib/offset.js';
    const values = table(1, () => ${value});
    const read = kernel('read', [], f32, () => values().at(0).add(offset));`,
  );

t.setTimeout(300_000);

await t.test('--watch-plugins', async (t) => {
  const folder = folderWith(t, { 'level.ts': level(1), 'lib/offset.ts': 'export const offset = 0;' });
  const server = await startServer(t, { flags: ['-U', folder, '--watch-plugins'] });
  const client = await server.tcp();
  let id = 0;
  const now = () => played(client, 'Level', ++id);

  /** Makes a change, and waits until the server has spoken of it and is done. */
  async function after(change: Record<string, string> | (() => void), words: RegExp) {
    const from = server.output.stdout.length;
    if (typeof change === 'function') change();
    else save(folder, change);
    await until(`${words}`, () => words.test(server.output.stdout.slice(from)));
    await client.run();
  }

  await client.run(['/d_recv', defOf('Level')]);
  t.equal(await now(), 1);

  await after({ 'level.ts': level(2) }, /Reloaded .*level.ts: Level/);
  t.equal(await now(), 2, 'a new synth has the new code');
  client.send('/c_set', 1, 0);
  t.equal(await until('the old synth', () => busValue(client, 1)), 1, 'the old one plays on');

  await after(() => writeFileSync(join(folder, 'lib/offset.ts'), 'export const offset = 10;'), /Reloaded/);
  t.equal(await now(), 12, 'imports are watched');

  for (const broken of [level(3).replace('kilonova/', ''), `${level(3)} throw 1;`, level('missing')]) {
    await after({ 'level.ts': broken }, /Could not load .*level.ts: .*last good version stays/);
    t.equal(await now(), 12, 'a broken save changes no def');
    t.match(await client.run(['/d_recv', defOf('Level', id)]), [['/done']]);
    t.equal(await now(), 12, 'nor one that is sent afterwards');
  }

  await after(
    { 'level.ts': level(4).replace('inputs: []', `inputs: ['x', 'y']`) },
    /"Level" keeps its old code/,
  );
  t.equal(await now(), 12);
  await client.run(['/d_recv', defOf('Level', 0, 0)]);
  t.equal(await now(), 14, 'a UGen may gain inputs');

  await after(() => renameSync(join(folder, 'level.ts'), join(folder, 'moved.ts')), /Loaded .*moved.ts/);
  await after({ 'moved.ts': level(5) }, /Reloaded/);
  t.equal(await now(), 15, 'a plug-in may be renamed');

  await client.run(['/d_free', 'Level']);
  await after({ 'moved.ts': level(6) }, /Reloaded/);
  t.match(
    await client.run(['/s_new', 'Level', 99]),
    [['/fail', '/s_new', /not found/]],
    'a freed def stays away',
  );

  await after({ 'new/other.ts': constantPlugin('Other', 7) }, /Loaded .*other.ts/);
  await client.run(['/d_recv', defOf('Other')]);
  t.equal(await played(client, 'Other', ++id), 7, 'a new plug-in is found');
  await after(() => rmSync(join(folder, 'new'), { recursive: true }), /Unloaded .*other.ts/);
  t.equal(await played(client, 'Other', ++id), 7, 'its defs outlast it');
  t.match(await client.run(['/d_recv', defOf('Other')]), [['/fail', '/d_recv', /no such UGen/]]);
  t.equal(server.output.stderr, '');
});
