// Sonic Pi's SynthDefs sound as in scsynth. They play in turn in one score, each after the same random seed.
// An argument is a pattern for their names.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { readSynthDefs } from '../../src/dsp/synthdef.js';
import { SONIC_PI_DEFS } from '../support/project.js';
import { Random } from '../support/random.js';
import { errorDb, KILONOVA, render, SCSYNTH } from '../support/render.js';
import { float, type Command, type ScoreEvent } from '../support/score.js';
import { ar, ir, synthDef } from '../support/synthdef.js';
import { needs } from '../support/tools.js';

/** Two need plug-ins, and a scope crashes scsynth offline. */
const LEFT_OUT = /-(piano|fx_bitcrusher|scope|fx_scope_out)\./;
const TURN_FRAMES = 225 * 64;
const TURN_SECONDS = TURN_FRAMES / 48000;
const [MONO, STEREO, INPUT_BUS] = [0, 1, 20];
/** Linear, sine, Welch, curved, squared and cubed. */
const SLIDE_SHAPES = [1, 3, 4, 5, 6, 7];

const SWITCHES =
  /invert|wave$|^(norm|compress|noise|disable.*|reverse|rate|pitch|probability|smooth.*|seed)$/;

const defs = readdirSync(SONIC_PI_DEFS)
  .filter((file) => file.endsWith('.scsyndef') && !LEFT_OUT.test(file))
  .filter((file) => new RegExp(process.argv[2] ?? '').test(file))
  .map((file) => {
    const bytes = readFileSync(join(SONIC_PI_DEFS, file));
    const [{ name, controls, controlNames }] = readSynthDefs(bytes);
    return { name, bytes, defaults: new Map(controlNames.map((it) => [it.name, controls[it.index]])) };
  });

const source = synthDef('source', () => {
  ir('RandSeed', 1, 7);
  ar('Out', INPUT_BUS, ar('Saw', 164).mul(0.4), ar('SinOsc', 523, 0).mul(0.4));
});

/** Each way to play a def gives the controls of its /s_new, and those of an /n_set a little later. */
type Way = (defaults: Map<string, number>, random: Random) => Record<string, number>[];

const sliding = (defaults: Map<string, number>) =>
  [...defaults].filter(([name]) => defaults.has(`${name}_slide`));
const near = (value: number, random: Random) =>
  value > 0 ? value * random.float(0.7, 1) : value + random.float(0.05, 0.3);

const WAYS: Record<string, Way> = {
  'as it is': () => [{}, {}],
  'with other values': (defaults, random) => [
    {
      ...Object.fromEntries(sliding(defaults).map(([name, value]) => [name, near(value, random)])),
      ...{ attack: 0.02, decay: 0.03, sustain: 0.05, sustain_level: 0.6, release: 0.1, phase: 0.07 },
      // The flanger's LocalIn has no defaults, so scsynth feeds back leftovers at first.
      feedback: 0,
      ...{ env_curve: random.pick([1, 3, 4, 6, 7]), wave: random.int(3), mod_wave: random.int(4) },
    },
    {},
  ],
  'with its switches flipped': (defaults, random) => {
    const switches = [...defaults].filter(([name]) => SWITCHES.test(name) && random.chance(0.7));
    return [Object.fromEntries(switches.map(([name, value]) => [name, Number(value === 0)])), {}];
  },
  'with slides': (defaults, random) => [
    {},
    Object.fromEntries(
      sliding(defaults).flatMap(([name, value]) => [
        [name, near(value, random)],
        [`${name}_slide`, random.float(0, 0.2)],
        [`${name}_slide_shape`, random.pick(value > 0 ? SLIDE_SHAPES : SLIDE_SHAPES.slice(0, 4))],
        [`${name}_slide_curve`, random.float(-4, 4)],
      ]),
    ),
  ],
};

const turns = defs.flatMap((def) => Object.keys(WAYS).map((way) => ({ ...def, way })));
const pairs = (controls: Record<string, number>) =>
  Object.entries(controls).flatMap(([name, value]) => [name, float(value)]);

const events: ScoreEvent[] = [
  ...[source, ...defs.map((def) => def.bytes)].map((bytes): ScoreEvent => [0, ['/d_recv', bytes]]),
  ...turns.flatMap(({ name, defaults, way }, turn): ScoreEvent[] => {
    const [first, later] = WAYS[way](defaults, new Random(name.length + defaults.size));
    const wiring = { in_bus: INPUT_BUS, out_bus: 0, buf: name.includes('stereo') ? STEREO : MONO };
    const start = turn * TURN_SECONDS + 1e-4;
    return [
      [
        start,
        ['/g_freeAll', 0],
        ...[MONO, STEREO].map((buffer): Command => ['/b_alloc', buffer, 65536, buffer + 1]),
        ...[MONO, STEREO].map((buffer): Command => [
          '/b_gen',
          buffer,
          'sine2',
          5,
          ...[301, 1, 977, 0.4].map(float),
        ]),
        ['/s_new', 'source', -1, 1, 0],
        ['/s_new', name, 1000 + turn, 1, 0, ...pairs({ ...wiring, ...first })],
      ],
      [start + 0.05, ['/n_set', 1000 + turn, ...pairs(later)]],
    ];
  }),
  [turns.length * TURN_SECONDS, ['/g_freeAll', 0]],
];

t.setTimeout(300_000);
await t.test("Sonic Pi's defs", { ...needs('scsynth'), timeout: 300_000 }, async (t) => {
  const options = { threads: 1, flags: ['-w', 512, '-m', 262144], timeoutSeconds: 300 };
  const [theirs, ours] = await Promise.all([SCSYNTH, KILONOVA].map((it) => render(it, events, options)));
  const stereo = (channels: Float32Array[], turn: number) =>
    channels.flatMap((channel) => [...channel.subarray(turn * TURN_FRAMES, (turn + 1) * TURN_FRAMES)]);
  const differing = turns.flatMap(({ name, way }, turn) => {
    const error = errorDb(stereo(theirs.channels, turn), stereo(ours.channels, turn));
    return error <= -60 ? [] : [`${name} ${way}: ${error.toFixed(0)} dB`];
  });
  const audible = turns.filter((_, turn) => stereo(theirs.channels, turn).some((sample) => sample !== 0));
  t.ok(audible.length > 0.8 * turns.length, `${audible.length} of ${turns.length} turns are audible`);
  t.same(differing, []);
});
