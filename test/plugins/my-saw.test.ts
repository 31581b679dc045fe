// One sawtooth, written in TypeScript and in C++.
import { readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import t from 'tap';
import { STANDARD_FOLDER, compilePlugin, needsHost } from '../hosted/support.js';
import { inProject } from '../support/project.js';
import { KILONOVA, SCSYNTH, type Server, render } from '../support/render.js';
import { sclang } from '../support/sclang.js';
import type { Command } from '../support/score.js';
import { ar, controls, kr, synthDef } from '../support/synthdef.js';
import { needs } from '../support/tools.js';
import { EXAMPLE, codeBlocks, folderWith, kilonova } from './support.js';

const VOICES = [1, 2, 3, 4, 5];
const CHANNELS = 4;

t.setTimeout(300_000);

await t.test('MySaw', needsHost(), async (t) => {
  const [compiled, home] = [folderWith(t), folderWith(t)];
  // Without fused multiply-adds, which round differently.
  compilePlugin(join(EXAMPLE, 'MySaw.cpp'), join(compiled, 'MySaw.so'), '-ffp-contract=off');

  await t.test('gives the very samples that scsynth does', async (t) => {
    const def = synthDef('saws', () => {
      const { bus, freq } = controls({ bus: 0, freq: 440 });
      const slow = kr('MySaw', freq.mul(0.125), -0.75);
      const saws = [ar('MySaw', 1234.5, 0.25), ar('MySaw', freq, slow)];
      ar('Out', bus, saws, ar('MySaw', saws[1].mul(9000), saws[0]), ar('MySaw', slow.mul(5000), 0));
    });
    const start = (id: number): Command => [
      '/s_new',
      'saws',
      id,
      0,
      0,
      'bus',
      CHANNELS * (id - 1),
      'freq',
      111 * id,
    ];
    const sound = async (server: Server, ...folders: string[]) =>
      render(
        server,
        [[0, ['/d_recv', def], ...VOICES.map(start)], [0.1, ['/n_set', 0, 'freq', -700]], [0.3]],
        {
          channels: CHANNELS * VOICES.length,
          threads: 1,
          flags: ['-U', folders.join(delimiter)],
        },
      );
    const theirs = (await sound(SCSYNTH, STANDARD_FOLDER, compiled)).channels;
    t.ok(theirs.every((channel) => channel.some((it) => it > 0.9) && channel.some((it) => it < -0.9)));
    for (const [language, folder] of Object.entries({
      TypeScript: join(EXAMPLE, 'MySaw.ts'),
      'C++': compiled,
    })) {
      const { channels } = await sound(KILONOVA, folder);
      const differences = theirs.map((channel, c) => channel.filter((it, i) => it !== channels[c][i]).length);
      t.strictSame(differences, Array(theirs.length).fill(0), language);
    }
  });

  await t.test('plays from sclang, as the manual says', needs('sclang', 'setpriv'), async (t) => {
    await kilonova(home, 'plugin', 'new', 'MySaw');
    const classes = join(home, 'MySaw/sclang');
    t.equal(readFileSync(join(classes, 'MySaw.sc'), 'utf8'), readFileSync(join(EXAMPLE, 'MySaw.sc'), 'utf8'));
    const [include, play] = codeBlocks('supercollider').map((code) =>
      code
        .replace('/path/to/kilonova/', inProject())
        .replace('--watch-plugins', '$& --driver null -T 1')
        .replace('/path/to/MySaw', join(home, 'MySaw')),
    );
    const listen = (name: string) => `
      while { s.serverRunning.not } { 0.02.wait };
      s.sync;
      SynthDef(\\peak, { Out.kr(0, Peak.kr(In.ar(0))) }).play(RootNode(s), addAction: \\addToTail);
      peak = 0;
      while { peak < 0.099 } { Bus(\\control, 0, 1, s).get { |value| peak = value }; 0.05.wait };
      report.("${name}", peak);
      s.quit;
      while { s.pid.notNil } { 0.02.wait };`;
    const { results, printed } = await sclang(
      `var peak;
      s.options.pingsBeforeConsideredDead = 1000;
      s.options.loadDefs = false;
      ${include}
      report.("included", File.readAllString(LanguageConfig.currentPath).contains(${JSON.stringify(classes)}));
      ${play} ${listen('TypeScript')}
      ${play.replace(join(home, 'MySaw'), compiled)} ${listen('C++')}`,
      process.env,
      [classes],
    );
    t.equal(results.included, true);
    for (const language of ['TypeScript', 'C++']) t.ok(Number(results[language]) < 0.1001, language);
    t.equal(printed.match(/Loaded the plug-in .*MySaw.ts: MySaw/g)?.length, 1);
    t.notMatch(printed, /ERROR|FAILURE/);
  });
});
