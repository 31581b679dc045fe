// What is found, what wins, and what a broken plug-in does. One server has them all.
import { existsSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import t from 'tap';
import { startSabotaged } from '../faults/support.js';
import { ar, synthDef } from '../support/synthdef.js';
import { EXAMPLE, constantPlugin, defOf, folderWith, kilonova, played } from './support.js';

const withKernel = (name: string, value: number) =>
  constantPlugin(
    name,
    'same().add(values().at(0))',
    `const values = table(1, () => ${value}), same = kernel('poolAlloc', [], f32, () => f32(${value}));`,
  );
const faulty = (name: string, body: string) =>
  `export const ${name} = ugen('${name}', { rates: 'kr', inputs: ['x'] }, (u, { x }) => { ${body} });`;
/** Waits for ever, at no cost. */
const HANG = 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)';

const folder = folderWith(t, {
  'a.ts': withKernel('A', 1),
  'deep/er/b.mjs': withKernel('B', 2),
  'c.cjs': `const { f32, ugen } = require('kilonova/plugin');
    module.exports = [ugen('C', { rates: 'kr', inputs: [] }, () => f32(3))];`,
  'imports.ts': constantPlugin('Imports', 'value', `import { value } from './lib/value.js';`),
  'lib/value.ts': `import { readFileSync } from 'node:fs'; import data from './data.json'; import four from 'four';
    export const value: number = data + four + Number(readFileSync(new URL('data.txt', import.meta.url)));`,
  'lib/data.json': '10',
  'lib/data.txt': '200',
  'node_modules/four/index.js': 'module.exports = 4;',
  'node_modules/kilonova/package.json': { name: 'kilonova', exports: { './plugin': './other.js' } },
  'node_modules/kilonova/other.js': 'throw new Error("another copy");',
  'package.json': { dependencies: { '@scope/pack': '1', four: '1', absent: '1' } },
  'node_modules/@scope/pack/package.json': `\ufeff${JSON.stringify({ exports: {}, kilonova: { plugins: ['lib/packed.ts'] } })}`,
  'node_modules/@scope/pack/lib/packed.ts': constantPlugin('Packed', 5),
  'node_modules/@scope/pack/unlisted.ts': constantPlugin('Unlisted', 1),
  'node_modules/stray/package.json': { kilonova: { plugins: ['stray.ts'] } },
  'node_modules/stray/stray.ts': constantPlugin('Unlisted', 1),
  'windows/wide.ts': Buffer.from(
    `\ufeff${constantPlugin('Wide', 'six', `import six from './six.json';`)}`,
    'utf16le',
  ),
  'windows/six.json': Buffer.from('\ufeff6', 'utf16le').swap16(),
  'broken/json/package.json': '{ "name": "json", }',
  'a.test.ts': constantPlugin('Unlisted', 1),
  'help.js': 'throw new Error("a help page\'s script");',
  'rivals/core.ts': constantPlugin('DC', 9),
  'rivals/late.ts': constantPlugin('A', 9),
  'broken/syntax.ts': `import 'kilonova/plugin';\nconst = 1;`,
  'broken/throws.ts': `import 'kilonova/plugin';\ntype Gone = 1;\n\nthrow new Error('no luck');`,
  'broken/hangs.ts': `import 'kilonova/plugin'; ${HANG};`,
  'broken/exits.ts': `import 'kilonova/plugin'; process.exit(1);`,
  'broken/bare.ts': `import 'kilonova/plugin'; import './sound';`,
  'broken/sound': 'throw new Error("a sound file");',
  'broken/undeclared.ts': `import { ugen } from 'kilonova/plugin'; export default ugen('U', {}, () => {});`,
  'broken/field/package.json': { kilonova: 'x.ts' },
  'faults.ts': [
    `import { breakIf, f32, kernel, returnIf, table, ugen, when } from 'kilonova/plugin';`,
    faulty('Throws', `throw new Error('not today');`),
    faulty('Hangs', `u.samples(() => when(x.gt(0), () => table(1, () => ${HANG})()));`),
    faulty('Operator', 'return f32(x * 2);'),
    faulty('Plain', 'return 1;'),
    `const bad = kernel('bad', [], f32, () => { throw new Error('nor here'); });`,
    faulty('Kernel', 'return bad();'),
    faulty('Leaks', 'let y; when(u.state(f32).gt(0), () => (y = u.state(f32).add(x))); return y;'),
    `const ping = kernel('ping', [], f32, () => pong()), pong = kernel('pong', [], f32, () => ping());`,
    faulty('Cycle', 'return ping();'),
    faulty('Returns', 'returnIf(true);'),
    faulty('Breaks', 'breakIf(true);'),
    faulty('Huge', 'u.memory(2 ** 32);'),
  ].join('\n'),
});

t.setTimeout(300_000);

await t.test('a server', async (t) => {
  const server = await startSabotaged(t, {
    flags: ['-U', [join(folder, 'misspelt'), folder].join(delimiter)],
  });
  const client = await server.tcp();
  const failure = async (name: string) => (await client.run(['/d_recv', defOf(name, 1)]))[0].join(' ');
  const values = { A: 2, B: 4, C: 3, Imports: 214, Packed: 5, Wide: 6 };
  let id = 0;
  for (const [name, value] of Object.entries(values)) {
    t.match(await client.run(['/d_recv', defOf(name)]), [['/done']]);
    t.equal(await played(client, name, ++id), value, name);
  }
  await client.run(['/d_recv', defOf('DC', 0.5)]);
  t.equal(await played(client, 'DC', ++id), 0.5, 'a built-in UGen wins');
  t.match(await failure('Unlisted'), /no such UGen/);

  for (const line of [
    /UGen DC of .*core.ts is ignored: the server has/,
    /UGen A of .*late.ts is ignored: .*a.ts has/,
    /plug-in .*syntax.ts: Expected identifier .*\(syntax.ts:2\)/,
    /plug-in .*throws.ts: no luck \(throws.ts:4\)/,
    /plug-in .*hangs.ts: it did not finish/,
    /Could not load the plug-in .*exits.ts/,
    /plug-in .*bare.ts: .*sound has no extension/,
    /plug-in .*undeclared.ts: U needs a declaration/,
    /plug-ins in .*field: "kilonova" in its package.json must be/,
    /plug-ins in .*json: its package.json is not JSON/,
    /plug-ins in .*misspelt: it does not exist/,
  ])
    t.ok(await server.printed(line), `${line}`);
  t.notMatch(server.output.stdout, /another copy|help page|a sound file|absent/);

  t.match(
    await failure('Throws'),
    /^\/fail .*unit 1 \("Throws"\): plug-in .*faults.ts: not today \(faults.ts:2\)/,
  );
  t.match(await failure('Hangs'), /plug-in .*faults.ts: it did not finish/);
  t.match(await failure('Operator'), /write a.mul\(b\) for a \* b \(faults.ts:4\)/);
  t.match(await failure('Plain'), /must return a Float/);
  t.match(await failure('Kernel'), /plug-in .*faults.ts: nor here \(faults.ts:6\)/);
  t.match(await failure('Leaks'), /^\/fail .*plug-in .*faults.ts/);
  t.match(await failure('Cycle'), /kernel ping comes to call itself/);
  t.match(await failure('Returns'), /returnIf belongs inside a kernel/);
  t.match(await failure('Breaks'), /breakIf belongs inside/);
  t.match(await failure('Huge'), /cannot hold 4294967296 more bytes/);
  await client.run(['/d_recv', defOf('B', 1)]);
  t.equal(await played(client, 'B', ++id), 4, 'the compiler goes on');

  await server.sabotage('killCompiler');
  await client.run(['/d_recv', defOf('A', 1)]);
  t.equal(await played(client, 'A', id + 1), 2, "the compiler's successor has the plug-ins");

  await client.run(['/b_alloc', 0, 8]);
  for (const name of ['new.js', 'new.TS', 'package.json', 'new.so']) {
    const path = join(folder, name);
    const existed = existsSync(path);
    t.match(await client.run(['/b_write', 0, path, 'raw', 'int8']), [['/fail', '/b_write', /file of code/]]);
    t.equal(existsSync(path), existed);
  }
  t.equal(server.output.stderr, '');
});

await t.test('the tools take -U, and nothing loads from the working folder unasked', async (t) => {
  const { stdout } = await kilonova(folder, 'ugens', '-U', join(folder, 'a.ts'));
  t.strictSame(stdout.match(/^\w+(?= .* plug-in)/gm), ['A']);
  const project = folderWith(t, { 'package.json': { devDependencies: { pack: '1' } } });
  mkdirSync(join(project, 'node_modules'));
  symlinkSync(join(folder, 'node_modules/@scope/pack'), join(project, 'node_modules/pack'));
  t.match((await kilonova(project, 'ugens', '-U', '.')).stdout, /^Packed /m);
  const file = join(folder, 'saw.scsyndef');
  writeFileSync(
    file,
    synthDef('saw', () => ar('Out', 0, ar('LPF', ar('MySaw', 440, 0), 900))),
  );
  const report = await kilonova(folder, 'inspect', file, '-U', EXAMPLE);
  t.match(report.stdout, /4 voices per vector: +MySaw#0 LPF#1/, 'it is fused with a built-in UGen');
});
