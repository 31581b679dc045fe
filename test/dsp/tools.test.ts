import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import t from 'tap';
import { inProject } from '../support/project.js';
import { KILONOVA } from '../support/render.js';
import { ar, controls, synthDef } from '../support/synthdef.js';

const kilonova = (...args: string[]) =>
  spawnSync(KILONOVA[0], [...KILONOVA.slice(1), ...args], { encoding: 'utf8' });

await t.test('inspect shows the units, their loops and the state', async (t) => {
  const def = synthDef('voice', () => {
    const source = ar('SinOsc', controls({ freq: 440 }).freq, 0).mul(0.5);
    ar('Out', 0, ar('LPF', ar('RLPF', source, 900, 0.3), 2000));
  });
  const folder = t.testdir({ 'voice.scsyndef': def, 'notes.txt': 'no def' });
  const { stdout } = kilonova('inspect', join(folder, 'voice.scsyndef'));
  t.match(stdout, /^SynthDef "voice": 6 units, 1 controls\nState: \d+ bytes/);
  t.match(stdout, /#3 +RLPF\.ar\(#2, 900, 0\.3\)/);
  t.match(stdout, /4 samples per vector: +SinOsc#1 BinaryOpUGen#2\n[^]*4 voices per vector: +RLPF#3 LPF#4\n/);
  for (const name of ['notes.txt', 'missing']) {
    const { status, stderr } = kilonova('inspect', join(folder, name));
    t.same(
      [status, stderr.trim().split('\n').length, stderr.includes(name)],
      [1, 1, true],
      `${name} gets one line`,
    );
  }
});

await t.test('the list of UGens and its page agree', async (t) => {
  const listed = kilonova('ugens').stdout.match(/^\w+/gm) ?? [];
  const page = readFileSync(inProject('docs/ugens.md'), 'utf8');
  const generator = fileURLToPath(new URL('ugen-table.js', import.meta.url));
  t.equal(new Set(listed).size, listed.length, 'no name is taken twice');
  t.same(
    listed.filter((name) => !page.includes(`| ${name} |`)),
    [],
  );
  t.ok(
    execFileSync(process.execPath, [generator], { encoding: 'utf8' }) === page,
    'docs/ugens.md is current: npm run docs',
  );
});
