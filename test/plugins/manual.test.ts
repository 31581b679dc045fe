// Follows docs/plugins.md, and runs all of its TypeScript. my-saw.test.ts runs its SuperCollider.
import { execFile } from 'node:child_process';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { renderUGen } from 'kilonova/plugin/testing';
import t from 'tap';
import { render } from '../../src/index.js';
import { inProject } from '../support/project.js';
import { decodeWav } from '../support/render.js';
import { bundle } from '../support/score.js';
import { ar, controls, kr, synthDef, unit } from '../support/synthdef.js';
import { EXAMPLE, MANUAL, codeBlocks, folderWith, kilonova, save } from './support.js';

const run = promisify(execFile);
const home = folderWith(t);
const folder = join(home, 'MySaw');
const [saw, ...others] = codeBlocks('ts');
const more = join(folder, 'more');

t.setTimeout(300_000);

await t.test('plugin new writes the plug-in that is shown, and its test passes', async (t) => {
  t.equal(codeBlocks('sh')[0], 'kilonova plugin new MySaw\ncd MySaw && npm test\n');
  await kilonova(home, 'plugin', 'new', 'MySaw');
  t.equal(readFileSync(join(folder, 'MySaw.ts'), 'utf8'), saw);
  t.equal(readFileSync(join(EXAMPLE, 'MySaw.ts'), 'utf8'), saw);
  const { scripts } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const { stdout } = await run('sh', ['-c', scripts.test], { cwd: folder, env: { PATH: process.env.PATH } });
  t.match(stdout, /pass 1\n.*fail 0/);
});

await t.test('plugin new overwrites nothing, and checks the name', async (t) => {
  const refusal = (name: string) => kilonova(home, 'plugin', 'new', name).catch(({ stderr }) => stderr);
  save(folder, { 'sclang/MySaw.sc': 'mine' });
  t.match(await refusal('MySaw'), /MySaw exists already/);
  t.equal(readFileSync(join(folder, 'sclang/MySaw.sc'), 'utf8'), 'mine');
  t.match(await refusal('../Up'), /cannot name a UGen/);
  t.match(await refusal('SinOsc'), /already has a SinOsc/);
  t.strictSame(readdirSync(home), ['MySaw']);
});

await t.test("the manual's code has no type errors", async (t) => {
  save(more, Object.fromEntries(others.map((code, i) => [`${i}.ts`, code])));
  const compiler = inProject('node_modules/typescript/bin/tsc');
  const checked = run(process.execPath, [compiler, '--lib', 'es2020'], { cwd: folder });
  t.equal((await checked.catch((failure) => failure)).stdout, '');
});

await t.test('the change that it suggests makes a triangle', async (t) => {
  const [, step] = /Make the step `(.*?)`/.exec(MANUAL) ?? [];
  const plugin = folderWith(t, { 'MySaw.ts': saw.replace('return now', step) });
  const [samples] = await renderUGen({ plugin, name: 'MySaw', inputs: [[6000, 6000, 12000], 0], frames: 5 });
  t.strictSame([...samples], [-1, -0.5, 0, 1, 1]);
  await t.rejects(renderUGen({ plugin, name: 'MySaw', frames: 1 }), /lacks "freq"/);
});

await t.test('its other examples do what they say, in a render by the library', async (t) => {
  const def = synthDef('all', () => {
    const { bus } = controls({ bus: 1 });
    ar('Out', 0, ar('MyEcho', ar('Impulse', 64, 0), 3 / 8192));
    ar('Out', 1, ar('DC', 1));
    unit({ name: 'MyGain', rate: 'ar', outputs: 0 }, bus, 0, 2);
    ar('Out', 2, ar('K2A', kr('In', 7)));
  });
  const output = join(home, 'out.wav');
  const printed: string[] = [];
  await render({
    ...{ output, outputs: 3, sampleRate: 8192, threads: 1, print: (line) => printed.push(line) },
    flags: ['-D', 0, '-V', -1, '-U', more],
    score: [
      bundle(0, ['/b_alloc', 0, 4], ['/b_gen', 0, 'power', 2], ['/cmd', 'peak', 0, 7]),
      bundle(0, ['/d_recv', def], ['/s_new', 'all', 1]),
      bundle(100 / 8192, ['/u_cmd', 1, 2, 'gain', 0.5]),
      bundle(200 / 8192),
    ],
  });
  const [echo, gained, peak] = decodeWav(readFileSync(output));
  t.strictSame(printed, []);
  const heard = [...echo.entries()].filter(([, sample]) => sample !== 0);
  t.strictSame(heard.flat(), [3, 1, 131, 0.5]);
  t.strictSame(new Set(gained), new Set([(2 / 4) ** 2]));
  t.strictSame(new Set(peak), new Set([(3 / 4) ** 2]));
});
