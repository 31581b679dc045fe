// The published API reaches as far as the core's: kernels, random numbers, triggers and demand streams.
import t from 'tap';
import { inProject } from '../support/project.js';
import { KILONOVA, errorDb, render } from '../support/render.js';
import type { Command } from '../support/score.js';
import { ar, dr, ir, synthDef } from '../support/synthdef.js';

const NAMES = ['OnePole', 'distort', 'WhiteNoise', 'Latch', 'Dseries'];

const defWith = (prefix: string, bus: number) =>
  synthDef(`${prefix}Def`, () => {
    ir('RandSeed', 1, 5);
    const [sine, trigger] = [ar('SinOsc', 700, 0), ar('Impulse', 330, 0.5)];
    ar('Out', bus, [
      ar(`${prefix}OnePole`, sine, 0.9),
      prefix ? ar('MyDistort', sine) : sine.distort(),
      ar(`${prefix}WhiteNoise`),
      ar(`${prefix}Latch`, sine, trigger),
      ar('Demand', trigger, 0, dr(`${prefix}Dseries`, Infinity, 3, 2)),
    ]);
  });

t.setTimeout(300_000);

await t.test('UGens written again sound as the built-in ones', async (t) => {
  const play = (prefix: string, bus: number): Command[] => [
    ['/d_recv', defWith(prefix, bus)],
    ['/s_new', `${prefix}Def`, -1],
  ];
  // One after the other, since both seed the same generator.
  const { channels, printed } = await render(
    KILONOVA,
    [[0, ...play('', 0)], [1025 / 48000, ['/g_freeAll', 0], ...play('My', NAMES.length)], [2049 / 48000]],
    { channels: 2 * NAMES.length, threads: 1, flags: ['-U', inProject('test/plugins/twins.ts')] },
  );
  t.notMatch(printed, /FAILURE/);
  for (const [i, name] of NAMES.entries()) {
    const [builtIn, twin] = [channels[i].slice(0, 1024), channels[NAMES.length + i].slice(1024, 2048)];
    t.ok(builtIn.some((sample) => sample !== 0) && errorDb(builtIn, twin) < -120, name);
  }
});
