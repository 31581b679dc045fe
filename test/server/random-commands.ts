// Random commands, valid and not. They keep clear of what docs/differences.md lists, which has tests of its own.
import type { Random } from '../support/random.js';
import { type Argument, type Command, float, message } from '../support/score.js';
import { writer } from './fixtures.js';

export const CONTROL_BUSES = 64;
export const DEFS = [
  writer('a', 1, { variants: { low: { value: -1 }, high: { row: [7, 8, 9] } } }),
  writer('b'),
];

export function commandMaker(random: Random, soundFile: string): () => Command {
  const some = (make: () => Argument[], most = 3) =>
    Array.from({ length: 1 + random.int(most) }, make).flat();
  const id = () => (random.chance(0.08) ? random.pick([0, -1]) : 1 + random.int(10));
  const target = () => (random.chance(0.3) ? 0 : id());
  const newId = () => (random.chance(0.1) ? random.pick([-1, -1, -3]) : 1 + random.int(10));
  const action = () => random.pick([0, 0, 0, 1, 1, 1, 2, 3, 4, 5]);
  const number = () => (random.chance(0.5) ? random.int(9) - 2 : float(random.float(-2, 2)));
  const control = () => random.pick<Argument>(['value', 'row', 'nothing', 1, 2, 3, 4, 5, float(2)]);
  const value = () => (random.chance(0.2) ? random.pick(['c40', 'c41', 'a20', 'c-1', 'c999999']) : number());
  const bus = () => random.pick([-1, 40, 41, 42, CONTROL_BUSES - 1, CONTROL_BUSES]);
  const index = () => random.int(20) - 1;
  const length = () => random.pick([-1, 0, 4, 7, 20]);
  const distinct = (first: number) => [...new Set([first, ...some(() => [1 + random.int(10)])])];
  const buffer = () => random.int(3);
  const range = (make: () => Argument) => ((values) => [values.length, ...values])(some(() => [make()]));
  const settings = () => some(() => [control(), random.chance(0.2) ? some(() => [value()]) : value()]);
  const defName = () => random.pick(['a', 'a', 'b', 'b', 'a.low', 'a.high', 'none']);
  const completion = () => (random.chance(0.5) ? [message('/b_query', buffer())] : []);
  const channels = () => some(() => [random.int(3)], 2);

  const makers: [weight: number, make: () => Command][] = [
    [14, () => ['/s_new', defName(), newId(), action(), target(), ...settings()]],
    [1, () => ['/s_newargs', defName(), newId(), random.int(4), target(), control(), ...range(value)]],
    [6, () => [random.pick(['/g_new', '/p_new', 21, 63]), newId(), action(), target()]],
    [3, () => ['/n_free', ...some(() => [id()], 2)]],
    [2, () => ['/n_run', ...some(() => [id(), random.int(2)])]],
    [3, () => [random.pick(['/n_set', 15]), target(), ...settings()]],
    [2, () => ['/n_setn', target(), ...some(() => [control(), ...range(value)], 2)]],
    [2, () => [random.pick(['/n_map', '/n_mapa']), target(), ...some(() => [control(), bus()])]],
    [
      2,
      () => [
        random.pick(['/n_mapn', '/n_mapan']),
        target(),
        ...some(() => [control(), bus(), random.int(4)]),
      ],
    ],
    [3, () => [random.pick(['/n_before', '/n_after']), ...distinct(random.int(11)).concat(11).slice(0, 2)]],
    [3, () => [random.pick(['/g_head', '/g_tail']), target(), id()]],
    [2, () => ['/n_order', random.int(5), ...distinct(random.int(11))]],
    [1, () => [random.pick(['/g_freeAll', '/g_deepFree']), id()]],
    [2, () => ['/n_query', ...some(() => [id()])]],
    [1, () => ['/s_noid', ...some(() => [id()], 2)]],
    [2, () => ['/s_get', id(), ...some(() => [control()])]],
    [2, () => ['/s_getn', id(), ...some(() => [control(), random.int(4)])]],
    [1, () => ['/g_queryTree', id(), random.int(2)]],
    [1, () => ['/c_set', ...some(() => [bus(), number()])]],
    [1, () => ['/c_setn', ...some(() => [bus(), ...range(number)], 2)]],
    [1, () => ['/c_fill', ...some(() => [bus(), random.int(4), number()], 2)]],
    [1, () => ['/c_get', ...some(() => [bus()])]],
    [2, () => ['/c_getn', ...some(() => [bus(), random.int(4)], 2)]],
    [2, () => ['/b_alloc', buffer(), 4 << random.int(3), 1 + random.int(2), ...completion()]],
    [1, () => [random.pick(['/b_free', '/b_zero', '/b_close']), buffer(), ...completion()]],
    [1, () => ['/b_set', buffer(), ...some(() => [index(), number()])]],
    [2, () => ['/b_setn', buffer(), random.int(2), ...range(number)]],
    [2, () => ['/b_fill', buffer(), ...some(() => [index(), random.int(9), number()], 2)]],
    [1, () => ['/b_get', buffer(), ...some(() => [index()])]],
    [2, () => ['/b_getn', buffer(), ...some(() => [index(), random.int(6)], 2)]],
    [1, () => ['/b_query', ...some(() => [buffer()])]],
    [1, () => ['/b_gen', buffer(), 'copy', index(), buffer(), index(), index()]],
    [1, () => ['/b_allocRead', buffer(), soundFile, random.int(6), length(), ...completion()]],
    [
      1,
      () => [
        '/b_allocReadChannel',
        buffer(),
        soundFile,
        random.int(6),
        length(),
        ...channels(),
        ...completion(),
      ],
    ],
    [1, () => ['/b_read', buffer(), soundFile, index(), index(), random.int(4), 0, ...completion()]],
    [1, () => ['/b_readChannel', buffer(), soundFile, index(), index(), random.int(4), 0, ...channels()]],
    // scsynth frees a replaced def's names under the synths of its variants, so the def that has some stays.
    [1, () => ['/d_recv', DEFS[1], ...completion()]],
    [1, () => ['/d_free', random.pick(['b', 'none'])]],
    [1, () => [random.pick(['/status', 2, '/nothing', '/n_cmd', '/cmd', '/clearSched'])]],
  ];
  const weighted = makers.flatMap(([weight, make]) => Array<typeof make>(weight).fill(make));
  return () => random.pick(weighted)();
}
