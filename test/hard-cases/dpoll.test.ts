import t from 'tap';
import { KILONOVA, SCSYNTH, render } from '../support/render.js';
import { ar, dr, kr, synthDef } from '../support/synthdef.js';
import { needs } from '../support/tools.js';

const dpoll = (input, run, label: string) => dr('Dpoll', input, -1, run, label.length, ...Buffer.from(label));
const def = synthDef('polls', () => {
  ar('Demand', ar('Impulse', 1000, 0), 0, dpoll(dr('Dseq', 1, 1.5, 1e7, -3), 1, 'a%d'));
  kr('Demand', kr('Impulse', 375, 0), 0, dpoll(dr('Dseries', 9, 0, 1), dr('Dseq', 9, 1, 0), 'k'));
});

for (const [name, server, options] of [
  ['kilonova', KILONOVA, {}],
  ['scsynth', SCSYNTH, needs('scsynth')],
] as const) {
  await t.test(
    `Dpoll prints its label, the value and the sample that pulled it, in ${name}`,
    options,
    async (t) => {
      const { printed } = await render(server, [[0, ['/d_recv', def], ['/s_new', 'polls', 1]], [0.006]]);
      t.same(printed.match(/^.* block offset: .*$/gm), [
        'a%d: 1.5 block offset: 0',
        'a%d: 1e+07 block offset: 48',
        'k: 0 block offset: 0',
        'a%d: -3 block offset: 32',
        ...[16, 0, 48, 32].map((offset) => `a%d: nan block offset: ${offset}`),
        'k: 2 block offset: 0',
      ]);
    },
  );
}
