// What the planner makes of ordinary groups, given real defs' footprints.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { BESIDE_PREVIOUS, Globals, Job, Mapping } from '../../src/memory/records.js';
import { SONIC_PI_DEFS } from '../support/project.js';
import { createRig } from '../support/rig.js';
import { ar, controls, ir, kr, synthDef } from '../support/synthdef.js';

type Rig = ReturnType<typeof createRig>;

/** Runs a block, and returns its jobs. */
function jobsOf({ world: { heap }, scheduler, run }: Rig) {
  run(1);
  return Array.from({ length: scheduler.jobCount }, (_, index) => {
    const job = scheduler.jobAddress(index);
    const first = heap.get(job, Job.voices) >> 2;
    const voices = [...heap.i32.subarray(first, first + heap.get(job, Job.voiceCount))];
    return { voices, forked: heap.get(job, Job.scope) !== 0 };
  });
}

/** The synths that share a fork with others, or may share a vector with the one before. */
const freeOf = (rig: Rig) =>
  jobsOf(rig).flatMap(({ voices, forked }) =>
    voices.filter((voice) => forked || voice & BESIDE_PREVIOUS).map((voice) => voice & ~BESIDE_PREVIOUS),
  );

const filtered = (input) => [1, 2, 3, 4, 5, 6].reduce((it, k) => ar('RLPF', it, 500 * k, 0.5), input);

await t.test("Sonic Pi's tracks fork, both synths and effects", async (t) => {
  for (const autoParallel of [true, false]) {
    const rig = createRig({ autoParallel });
    const load = (name: string) => rig.load(readFileSync(join(SONIC_PI_DEFS, `sonic-pi-${name}.scsyndef`)));
    const [sources, effects] = [['beep', 'prophet'].map(load), ['fx_reverb', 'fx_echo'].map(load)];
    const nodes = Array.from({ length: 24 }, (_, index) => {
      const [track, bus] = [rig.group(false), 20 + 2 * index];
      const notes = rig.group(false, track);
      return [
        ...[60, 64].map((note) => sources[index % 2].play(notes, { note, out_bus: bus })),
        effects[index % 2].play(track, { in_bus: bus, out_bus: 10 }),
      ];
    }).flat();
    load('basic_mixer').play(rig.tree.root, { in_bus: 10 });
    const forked = jobsOf(rig).filter((job) => job.forked);
    t.equal(forked.flatMap((job) => job.voices).length, autoParallel ? nodes.length : 0);
    t.equal(forked.length >= 4, autoParallel);
  }
});

await t.test('long chains on their own buses fork once, though they free groups and pause', async (t) => {
  const rig = createRig({ autoParallel: true });
  const effect = rig.load(
    synthDef('effect', () => {
      const { bus, action } = controls({ bus: 0, action: 0 });
      ar('ReplaceOut', bus, filtered(ar('In', bus)).mul(kr('Line', 1, 0, 9, action)));
    }),
  );
  for (let bus = 0; bus < 8; bus++)
    for (let step = 0; step < 32; step++) effect.play(rig.group(false), { bus, action: step % 2 ? 14 : 1 });
  const sizes = jobsOf(rig).map(({ voices }) => voices.length);
  t.same(sizes, [...Array(8).fill(32), 0]);
});

await t.test('voices that follow one control signal still spread', async (t) => {
  const rig = createRig({ autoParallel: true });
  rig.load(synthDef('lfo', () => kr('Out', 0, kr('SinOsc', 1, 0)))).play();
  const voice = rig.load(synthDef('voice', () => ar('Out', 0, filtered(ar('Saw', kr('In', 0))))));
  for (let i = 0; i < 200; i++) voice.play();
  t.ok(jobsOf(rig).flatMap(({ voices, forked }) => (forked ? voices : [])).length >= 190);
});

await t.test('a change of routing is planned for, and no other change is', async (t) => {
  const rig = createRig({ autoParallel: true });
  const { heap, map } = rig.world;
  const effect = rig.load(
    synthDef('effect', () => {
      const it = controls({ bus: 0, gain: 1, action: 0 });
      ar(
        'ReplaceOut',
        it.bus,
        filtered(ar('In', it.bus))
          .mul(it.gain)
          .mul(kr('Line', 1, 0, 9, it.action)),
      );
    }),
  );
  const nodes = Array.from({ length: 16 }, (_, bus) => effect.play(rig.tree.root, { bus }));
  const rerouted = () => heap.get(map.globals, Globals.rerouted);
  const lastIsFree = () => freeOf(rig).includes(nodes[15]);
  t.ok(lastIsFree());

  effect.set(nodes[15], { gain: 0.5, bus: 15 });
  t.equal(rerouted(), 0);
  effect.set(nodes[15], { bus: 0 });
  t.notOk(lastIsFree(), 'it follows the other user of its bus');
  effect.set(nodes[15], { bus: 15, action: 2 });
  t.ok(lastIsFree());
  effect.set(nodes[15], { action: 3 });
  t.notOk(lastIsFree(), 'a done action on a neighbour keeps its place');
  effect.set(nodes[15], { action: 0 });
  rig.synths.map(nodes[15], 0, Mapping.controlBus, 7);
  t.notOk(lastIsFree(), 'a mapped bus number may be any');
});

await t.test('synths that draw keep their order once a generator has been seeded', async (t) => {
  const rig = createRig({ autoParallel: true });
  const noise = rig.load(synthDef('noise', () => ar('Out', 0, filtered(ar('WhiteNoise')))));
  for (let i = 0; i < 16; i++) noise.play();
  t.ok(freeOf(rig).length >= 15);
  const seeder = rig.load(synthDef('seeder', () => ir('RandSeed', 1, 1))).play();
  t.same(freeOf(rig), []);
  rig.tree.free(seeder);
  t.same(freeOf(rig), []);
});

await t.test('an ir control that changes after the start no longer tells the bus', async (t) => {
  const rig = createRig({ autoParallel: true });
  const effect = rig.load(
    synthDef('effect', () => {
      const { bus } = controls({ bus: 0 }, 'ir');
      ar('ReplaceOut', bus, filtered(ar('In', bus)));
    }),
  );
  const nodes = Array.from({ length: 16 }, (_, bus) => effect.play(rig.tree.root, { bus }));
  t.ok(freeOf(rig).includes(nodes[15]));
  effect.set(nodes[15], { bus: 99 });
  t.notOk(freeOf(rig).includes(nodes[15]));
});
