// Seeded random trees through the whole server: parallel groups must sound as their serial order does.
import t from 'tap';
import { Globals } from '../../src/memory/records.js';
import { Random } from '../support/random.js';
import { KILONOVA, SCSYNTH, errorDb, render } from '../support/render.js';
import { createRig } from '../support/rig.js';
import { type ScoreEvent, float } from '../support/score.js';
import { ar, controls, ir, kr, synthDef } from '../support/synthdef.js';
import { needs } from '../support/tools.js';

const SECONDS = 4;
const settings = () => controls({ out: 0, in: 0, freq: 200 });
const DEFS: Record<string, (it: ReturnType<typeof settings>) => unknown> = {
  tone: (it) => ar('Out', it.out, ar('SinOsc', it.freq, 0).mul(0.05)),
  filtered: (it) => ar('Out', it.out, ar('RLPF', ar('SinOsc', it.freq, 0), 700, 0.5).mul(0.05)),
  level: (it) => kr('Out', it.out, kr('SinOsc', 3, 0).mul(it.freq.mul(1e-4))),
  seeded(it) {
    ir('RandSeed', 1, it.freq);
    ar('Out', it.out, ar('WhiteNoise').mul(0.02));
  },
  /** Neither commutes with anything that writes its bus. */
  effect: (it) =>
    ar(
      'ReplaceOut',
      it.out,
      ar('In', it.out)
        .mul(ar('SinOsc', it.freq, 0))
        .mul(kr('In', it.out).add(1)),
    ),
  send: (it) => ar('Out', it.out, ar('In', it.in).mul(0.7)),
  noise: (it) => ar('Out', it.out, ar('WhiteNoise').mul(0.02)),
};
const defOf = (name: string) => synthDef(name, () => DEFS[name](settings()));

/** In a parallel group, no child reads a bus that a sibling writes. */
function randomScore(seed: number, sources: string[], parallelCommand: string): ScoreEvent[] {
  const random = new Random(seed);
  const commands = Object.keys(DEFS).map((name): unknown[] => ['/d_recv', defOf(name)]);
  const changeable: number[] = [];
  let [lastId, lastBus] = [0, 8];
  const synth = (name: string, group: number, out: number, input = 0) => {
    commands.push([
      '/s_new',
      name,
      ++lastId,
      1,
      group,
      'out',
      out,
      'in',
      input,
      'freq',
      float(random.float(50, 900)),
    ]);
    changeable.push(lastId);
  };
  /** `out` may be read only if `owned`. `finished` is a bus that nothing running now writes. */
  function fill(parent: number, depth: number, out: number, owned: boolean, finished: number) {
    const [group, parallel] = [++lastId, depth === 0 || random.chance(0.5)];
    commands.push([parallel ? parallelCommand : '/g_new', group, 1, parent]);
    if (depth > 0) changeable.push(group);
    const bus = parallel || owned || random.chance(0.3) ? out : lastBus++;
    const readable = !parallel && (owned || bus !== out);
    for (let count = depth === 0 ? 12 : random.int(8); count > 0; count--) {
      const choice = random.float();
      if (choice < 0.4 && depth < 4) fill(group, depth + 1, bus, readable, finished);
      else if (choice < 0.55 && readable) synth('effect', group, bus);
      else if (choice < 0.6) synth('send', group, bus, finished);
      else
        for (let name = random.pick(sources), n = random.pick([1, 1, 2, 30]); n > 0; n--)
          synth(name, group, bus);
    }
    if (bus !== out) synth('send', group, out, bus);
  }
  synth('tone', 0, 4);
  fill(0, 0, 0, true, 4);
  synth('effect', 0, 0);
  const changes = Array.from({ length: 60 }, (_, i) => [
    ((i + 1) * SECONDS) / 64,
    ['/n_run', random.pick(changeable), random.int(2)],
  ]);
  return [[0, ...commands], ...changes, [SECONDS]] as ScoreEvent[];
}

const sound = async (server, events, threads = 1) =>
  (
    await render(server, events, {
      channels: 1,
      threads,
      flags: ['-n', 8192, '-m', 65536, ...(server === SCSYNTH ? [] : ['--seed', 5, '--no-auto-parallel'])],
    })
  ).channels[0];
const same = (a: Float32Array, b: Float32Array) => Buffer.from(a.buffer).equals(Buffer.from(b.buffer));
const REPEATABLE = ['tone', 'tone', 'filtered', 'level'];

for (const [seed, sources] of [
  [1, REPEATABLE],
  [2, REPEATABLE],
  [3, [...REPEATABLE, 'seeded']],
] as [number, string[]][]) {
  await t.test(`tree ${seed}`, async (t) => {
    const score = randomScore(seed, sources, '/p_new');
    const one = await sound(KILONOVA, score);
    t.ok(
      one.some((x) => Math.abs(x) > 0.05),
      'it sounds',
    );
    t.ok(
      errorDb(await sound(KILONOVA, randomScore(seed, sources, '/g_new')), one) < -110,
      'as the serial order does',
    );
    for (const threads of [2, 7])
      t.ok(same(one, await sound(KILONOVA, score, threads)), `bit for bit on ${threads} threads`);
    await t.test('and as in scsynth', needs('scsynth'), async (t) =>
      t.ok(errorDb(await sound(SCSYNTH, score), one) < -80),
    );
  });
}

await t.test('noise without RandSeed is the same on any number of threads, given --seed', async (t) => {
  const score = randomScore(4, ['noise', 'tone'], '/p_new');
  t.ok(same(await sound(KILONOVA, score), await sound(KILONOVA, score, 3)));
});

await t.test('a plan too large for private sums adds to the buses under their locks', async (t) => {
  const play = (parallel: boolean) => {
    const rig = createRig({ blockSize: 16384, audioBuses: 256 });
    const wide = rig.load(
      synthDef('wide', () => ar('Out', 0, Array(128).fill(ar('SinOsc', settings().freq, 0)))),
    );
    const group = rig.group(parallel);
    for (let i = 0; i < 20; i++) wide.play(group, { freq: 100 + i });
    return {
      samples: rig.run(2, 128)[127],
      locked: rig.world.heap.get(rig.world.map.globals, Globals.lockBuses),
    };
  };
  const [serial, parallel] = [play(false), play(true)];
  t.same([serial.locked, parallel.locked], [0, 1]);
  t.ok(errorDb(serial.samples, parallel.samples) < -110);
});
