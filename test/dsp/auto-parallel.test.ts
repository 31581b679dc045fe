// Seeded random trees of ordinary groups, in which anything may depend on anything: the planner must keep the
// serial result. An argument is the number of trees.
import t from 'tap';
import { Random } from '../support/random.js';
import { KILONOVA, SCSYNTH, errorDb, render } from '../support/render.js';
import { type ScoreEvent, float } from '../support/score.js';
import { ar, audioControls, controls, env, ir, kr, synthDef } from '../support/synthdef.js';
import { needs } from '../support/tools.js';

const TREES = Number(process.argv[2] ?? 20);
const SECONDS = 0.5;
/** All of these are output channels, so that every bus is compared. */
const BUSES = 16;
const [LEVEL_BUSES, BUFFERS, FRAMES] = [6, 3, 256];
/** Two control buses that hold the numbers of audio buses. */
const ROUTE_BUS = 20;

const settings = () => ({
  ...controls({ out: 0, in: 0, level: 0, buffer: 0, freq: 200, gain: 0.5, time: 1, action: 0, other: 0 }),
  ...controls({ fixedBus: 0 }, 'ir'),
});
type Settings = ReturnType<typeof settings>;
const tone = (it: Settings) => ar('RLPF', ar('SinOsc', it.freq, 0), 900, 0.5).mul(it.gain.mul(0.05));
const flip = (it: Settings) => kr('LFPulse', it.freq.mul(0.05), 0, 0.5);
const phase = () => ar('Phasor', 0, 1, 0, FRAMES, 0);
const ending = (it: Settings, action) => kr('Line', 1, 0.5, it.time, action);

/** Each def comes with how often it is picked. */
const DEFS: Record<string, [number, (it: Settings) => unknown]> = {
  tone: [30, (it) => ar('Out', it.out, tone(it))],
  pair: [6, (it) => ar('Out', it.out.add(2).sub(1), tone(it), tone(it))],
  fixed: [6, (it) => ar('Out', it.fixedBus, tone(it))],
  constant: [2, (it) => ar('Out', 3, tone(it))],
  wandering: [2, (it) => ar('Out', it.out.add(flip(it)), tone(it))],
  send: [8, (it) => ar('Out', it.out, ar('In', it.in).mul(0.2))],
  feedback: [4, (it) => ar('Out', it.out, ar('InFeedback', it.fixedBus).mul(0.2))],
  searching: [1, (it) => ar('Out', it.out, ar('In', it.in.add(flip(it))).mul(0.2))],
  effect: [5, (it) => ar('ReplaceOut', it.out, ar('In', it.out).mul(ar('SinOsc', it.freq, 0)))],
  fade: [3, (it) => ar('XOut', it.out, 0.3, tone(it))],
  patched: [4, (it) => ar('Out', it.out, audioControls({ signal: 0 }).signal.mul(0.2))],
  addLevel: [5, (it) => kr('Out', it.level, kr('SinOsc', it.freq.mul(0.1), 0).mul(0.3))],
  setLevel: [2, (it) => kr('ReplaceOut', it.level, kr('SinOsc', it.freq.mul(0.1), 0))],
  follower: [5, (it) => ar('Out', it.out, tone(it).mul(kr('In', it.level)))],
  router: [1, (it) => kr('ReplaceOut', ROUTE_BUS, flip(it).add(it.freq.mod(8).floor()))],
  recorder: [3, (it) => ar('BufWr', it.buffer, phase(), 1, tone(it))],
  player: [4, (it) => ar('Out', it.out, ar('BufRd', it.buffer, phase(), 1, 1))],
  note: [5, (it) => ar('Out', it.out, tone(it).mul(ending(it, 2)))],
  closing: [0, (it) => ar('Out', it.out, tone(it).mul(ending(it, 14)))],
  acting: [2, (it) => ar('Out', it.out, tone(it).mul(ending(it, it.action)))],
  enveloped: [2, (it) => kr('EnvGen', 1, 1, 0, 1, it.action, env([0, 1], [it.time]))],
  pauser: [1, (it) => kr('Pause', flip(it), it.other)],
  freer: [1, (it) => kr('Free', ending(it, 0).sub(0.6).neg(), it.other)],
  poller: [
    4,
    (it) => [ar('Out', it.out, tone(it)), kr('Poll', kr('Impulse', 5, 0), it.freq.floor(), -1, 1, 35)],
  ],
  noise: [6, (it) => ar('Out', it.out, ar('WhiteNoise').mul(ir('Rand', 0, 0.05)))],
  seeder: [1, (it) => kr('RandSeed', kr('Impulse', 9, 0), it.freq)],
};
const DRAWING = ['noise', 'seeder'];

function randomTree(seed: number, draws: boolean): ScoreEvent[] {
  const random = new Random(seed);
  // Leaving some kinds out keeps the conflicts of the others from being hidden.
  const names = Object.entries(DEFS)
    .filter(([name]) => (DRAWING.includes(name) ? draws : name === 'tone' || random.chance(0.75)))
    .flatMap(([name, [weight]]) => Array<string>(weight).fill(name));
  const [groups, synths] = [[0], [] as number[]];
  let lastId = 0;
  const bus = () => random.int(BUSES - 2);
  const values = {
    out: bus,
    in: bus,
    fixedBus: bus,
    level: () => random.int(LEVEL_BUSES),
    buffer: () => random.int(BUFFERS),
    freq: () => float(random.float(50, 900)),
    time: () => float(random.float(0.05, SECONDS)),
    action: () => random.pick([0, 1, 2, 2, 3, 4, 9, 10, 15]),
    other: () => random.pick(synths) ?? 1,
  };
  const group = () => {
    const parent = random.pick(groups);
    groups.push(++lastId);
    return ['/g_new', lastId, 1, parent];
  };
  const synth = (name = random.pick(names), parent = random.pick(groups)) => {
    const given = Object.entries(values).flatMap(([key, value]) => [key, value()]);
    if (name === 'patched') given.push('signal', `a${bus()}`);
    synths.push(++lastId);
    return ['/s_new', name, lastId, random.int(2), parent, ...given];
  };
  const set = () => {
    const key = random.pick(['out', 'in', 'fixedBus', 'level', 'buffer', 'action']);
    return ['/n_set', random.pick(synths), key, values[key]()];
  };
  // Notes side by side on one bus, which are patched into the plan.
  const [melody, melodyBus] = [group(), bus()];
  const note = () => [...synth('note', melody[1] as number), 'out', melodyBus];
  const changes = [
    synth,
    note,
    note,
    () => synth('closing', random.pick(groups.slice(9))),
    set,
    set,
    set,
    () => ['/n_set', random.pick(synths), random.pick(['out', 'in']), float(bus() + 0.5)],
    () => ['/n_map', random.pick(synths), 'gain', values.level()],
    () => [
      '/n_map',
      random.pick(synths),
      random.pick(['out', 'in']),
      random.pick([-1, ROUTE_BUS, ROUTE_BUS + 1]),
    ],
    () => ['/c_set', ROUTE_BUS + 1, bus()],
    () => ['/n_run', random.pick([...synths, ...groups.slice(1)]), Number(random.chance(0.7))],
  ];
  const seeding = draws ? [[0.005, synth('seeder', 0)]] : [];
  return [
    [0, ['/g_freeAll', 0], melody, ...Array.from({ length: 12 }, group)],
    ...seeding,
    ...Array.from({ length: 150 }, () => [0.01, synth()]),
    ...Array.from({ length: 120 }, (_, i) => [0.02 + (i * SECONDS) / 130, random.pick(changes)()]),
  ] as ScoreEvent[];
}

/** The trees play in turn. Those that draw come last, since seeding has a lasting effect on plans. */
const score = [
  [
    0,
    ...Object.entries(DEFS).map(([name, [, build]]) => ['/d_recv', synthDef(name, () => build(settings()))]),
    ...Array.from({ length: BUFFERS }, (_, buffer) => ['/b_alloc', buffer, FRAMES, 1]),
  ],
  ...Array.from({ length: TREES }, (_, tree) =>
    randomTree(tree + 1, tree >= TREES / 2).map(([time, ...commands]) => [
      time + tree * SECONDS,
      ...commands,
    ]),
  ).flat(),
  [TREES * SECONDS],
] as ScoreEvent[];

async function play(server, threads = 1, ...flags: string[]) {
  const { channels, printed } = await render(server, score, { channels: BUSES, threads, flags });
  return { channels, polled: printed.match(/^#: .*/gm) };
}
type Played = Awaited<ReturnType<typeof play>>;
const worstDb = (a: Played, b: Played) => Math.max(...a.channels.map((it, i) => errorDb(it, b.channels[i])));

t.setTimeout(300_000);
const [serial, one] = await Promise.all([play(KILONOVA, 1, '--no-auto-parallel'), play(KILONOVA)]);
t.ok(worstDb(serial, one) > -Infinity, 'the sums are in another order');
t.ok(worstDb(serial, one) < -110, `and agree with the serial ones to ${worstDb(serial, one)} dB`);
t.ok(one.polled, 'there are messages');
t.same(one.polled, serial.polled, 'and they keep their order');
for (const threads of [2, 5])
  t.equal(worstDb(one, await play(KILONOVA, threads)), -Infinity, `exactly on ${threads} threads`);
await t.test('as in scsynth', needs('scsynth'), async (t) => {
  const theirs = await play(SCSYNTH);
  t.ok(worstDb(theirs, one) < -80, `to ${worstDb(theirs, one)} dB`);
  t.same(one.polled, theirs.polled);
});
