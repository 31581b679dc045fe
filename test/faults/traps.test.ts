// Renders in this process, where the compiler knows some UGens that trap.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { translate } from '../../src/dsp/compiler/compile.js';
import { readSynthDefs } from '../../src/dsp/synthdef.js';
import { UGENS } from '../../src/dsp/ugens/index.js';
import { f32, f64, floats, i32, select, ugen, withBuffer } from '../../src/dsp/ugens/kit.js';
import { Log } from '../../src/server/log.js';
import { render } from '../../src/server/offline/render.js';
import { type Render, parseOptions } from '../../src/server/options.js';
import { decodeWav } from '../support/render.js';
import { type Command, score } from '../support/score.js';
import { ar, controls, kr, synthDef } from '../support/synthdef.js';
import { testWorld } from '../support/world.js';

/** 0, from the empty first page; or a trap, from beyond the last. */
const peek = (armed) =>
  floats(select(armed.gt(0), i32(-4), 0))
    .at(0)
    .get();

const declaration = { rates: 'ar', inputs: ['input', 'armed'] } as const;
const TRAPS = [
  ugen('TrapInTurn', declaration, (u, { input, armed }) => {
    u.startWith(() => 0);
    const zero = withBuffer(u, input, 'write', () => peek(armed));
    return u.samples(() => input.add(zero));
  }),
  ugen('TrapInLanes', declaration, (u, { input, armed }) => {
    const level = u.state(f32);
    u.startWith(() => 0);
    return u.samples(() => {
      level.set(
        level
          .mul(level)
          .mul(0.5)
          .add(input.mul(0.25))
          .add(peek(level.abs().mul(armed))),
      );
      return level.get();
    });
  }),
  ugen('TrapInPairs', declaration, (u, { input, armed }) => {
    const level = u.state(f64);
    u.startWith(() => 0);
    return u.samples(() => {
      level.set(level.mul(0.5).add(input.add(peek(level.abs().mul(armed)))));
      return level.get();
    });
  }),
  ugen('TrapAtStart', declaration, (u, { input, armed }) => {
    const zero = u.state(f32, () => peek(armed));
    return u.samples(() => input.add(zero));
  }),
];
for (const trap of TRAPS) (UGENS as Map<string, unknown>).set(trap.name, trap);

/** Sound and state come before the trap and after it, so a stage that ran twice or never would be heard. */
const defOf = (name: string) =>
  synthDef(name, () => {
    const { bus, armed } = controls({ bus: 0, armed: 0 });
    const source = ar('RLPF', ar('LFSaw', bus.madd(31, 200), 0).mul(0.3), 2000, 0.5);
    ar('Out', bus, ar('RLPF', ar(name, source, armed), 3000, 0.5));
    kr('Out', bus, armed);
  });

const VOICES = 40;
const BLOCK = 64;
const TRAPS_IN = 5;
/** First, inside and last in a pack; two in one pack; and in a later job. */
const GUILTY = [0, 6, 11, 13, 14, 39];
const folder = t.testdir();

async function play(name: string, group: string, threads: number, guilty: number[]) {
  const voices = Array.from({ length: VOICES }, (_, voice) => voice);
  const arms = (voice: number) => ['armed', Number(guilty.includes(voice))];
  const start = (voice: number): Command => ['/s_new', name, 100 + voice, 1, 1, 'bus', voice];
  const [first, then]: Command[][] =
    name === 'TrapAtStart'
      ? [[], voices.map((voice) => [...start(voice), ...arms(voice)])]
      : [voices.map(start), voices.map((voice) => ['/n_set', 100 + voice, ...arms(voice)])];
  const [scorePath, output] = [join(folder, 'score.osc'), join(folder, 'out.wav')];
  const at = (block: number) => (block * BLOCK + 1) / 48000;
  writeFileSync(
    scorePath,
    score([
      [0, ['/d_recv', defOf(name)], [group, 1, 0, 0], ...first],
      [at(TRAPS_IN), ...then],
      [at(TRAPS_IN + 4), ['/g_dumpTree', 0, 0]],
    ]),
  );
  const flags = `-D 0 -i 0 -o ${VOICES} -T ${threads} -N`.split(' ');
  const options = parseOptions([...flags, scorePath, '_', output, '48000', 'WAV', 'float']);
  const lines: string[] = [];
  const log = new Log(0, (text) => lines.push(...text.split('\n')));
  await render(options, options.render as Render, {
    log,
    stop: new AbortController().signal,
    drawsBar: false,
  });
  return { lines, channels: decodeWav(readFileSync(output)) };
}

t.test('the traps lie in both kinds of stage', async (t) => {
  const shapesOf = (name: string) => {
    const [def] = readSynthDefs(defOf(name));
    return translate(def, testWorld())
      .steps.filter(({ pieces }) => pieces.some(({ unit }) => def.units[unit.index]?.name === name))
      .map(({ shape }) => shape);
  };
  t.ok(shapesOf('TrapInLanes').includes('voices'));
  t.ok(shapesOf('TrapInTurn').includes(undefined));
});

for (const { name } of TRAPS) {
  t.test(name, async (t) => {
    const healthy = await play(name, '/p_new', 1, []);
    t.ok(healthy.channels.every((samples) => samples.at(-1) !== 0));
    for (const [group, threads] of [
      ['/g_new', 1],
      ['/p_new', 2],
    ] as const) {
      // In a parallel group TrapInTurn holds the lock that every other voice needs, so this would never end.
      const { lines, channels } = await play(name, group, threads, GUILTY);
      t.same(
        lines.filter((line) => line.includes('freed')),
        GUILTY.map((voice) => `Node ${100 + voice} (${name}) was freed: its code trapped`),
        'the guilty are named once',
      );
      t.equal(lines.filter((line) => line.endsWith(name)).length, VOICES - GUILTY.length, 'and freed');
      const expected = (voice: number, frame: number) =>
        GUILTY.includes(voice) && frame >= TRAPS_IN * BLOCK ? 0 : healthy.channels[voice][frame];
      t.ok(
        channels.every((samples, voice) =>
          samples.every((sample, frame) => sample === expected(voice, frame)),
        ),
        'the others lose not a sample',
      );
    }
  });
}
