import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { KILONOVA, SCSYNTH, render } from '../support/render.js';
import { Random } from '../support/random.js';
import { type Command, type ScoreEvent, bundle, message, score, sized } from '../support/score.js';
import { ar, controls, synthDef, unit } from '../support/synthdef.js';
import { needs } from '../support/tools.js';
import { broken, click, steady, temporaryFolder } from './fixtures.js';

const BLOCK = 64 / 48000;
const load: Command = ['/d_recv', steady];
/** The first sample of each block of the first channel. */
const levels = async (events: ScoreEvent[] | Uint8Array) =>
  [...(await render(KILONOVA, events)).channels[0]].filter((_, i) => i % 64 === 0);

await t.test('lengths and starting blocks are those of scsynth', needs('scsynth'), async (t) => {
  const cases = [
    [48000, 64, 0],
    [48000, 64, 1],
    [48000, 64, 3 * BLOCK],
    [44100, 64, 0.5],
    [32768, 128, 0.25],
    [44100, 1, 0.01],
    [96000, 100, 0.3],
  ];
  for (const [sampleRate, blockSize, seconds] of cases) {
    const events: ScoreEvent[] = [
      [0, load],
      [seconds / 2, ['/s_new', 'steady', 1]],
      [seconds, ['/c_set', 0, 0]],
    ];
    const [expected, actual] = await Promise.all(
      [SCSYNTH, KILONOVA].map(async (server) => {
        const [samples] = (await render(server, events, { sampleRate, blockSize })).channels;
        return [samples.length, samples.findIndex((sample) => sample !== 0)];
      }),
    );
    t.same(actual, expected, `${seconds} s at ${sampleRate} Hz in blocks of ${blockSize}`);
  }
});

await t.test('sample offsets are those of scsynth', needs('scsynth'), async (t) => {
  const random = new Random(1);
  // On samples, halfway between them, on the edges of blocks, and anywhere.
  const times = Array.from(
    { length: 400 },
    (_, i) => 640 * i + [random.int(64), random.int(64) + 0.5, 64, random.float(0, 64)][i % 4],
  );
  const notes = times.map((frames): ScoreEvent => [frames / 48000, ['/s_new', 'click', -1]]);
  const [expected, actual] = await Promise.all(
    [SCSYNTH, KILONOVA].map(async (server) => {
      const [samples] = (await render(server, [[0, ['/d_recv', click]], ...notes, [5.5]])).channels;
      return [...samples.keys()].filter((frame) => samples[frame] !== 0);
    }),
  );
  t.ok(expected.length >= 400);
  t.same(actual, expected);
});

await t.test('slow commands and their completion messages end before the next command', async (t) => {
  const completion = bundle('now', load, ['/s_new', 'steady', 1]);
  const first: ScoreEvent = [0, ['/b_alloc', 0, 8, 1, completion], ['/n_set', 1, 'level', 3]];
  t.same(await levels([first, [1.5 * BLOCK]]), [3, 3]);
});

await t.test('a bundle inside a bundle runs at its own time', async (t) => {
  const at = (blocks: number, id: number) => bundle(blocks * BLOCK, load, ['/s_new', 'steady', id]);
  const packets = [bundle(0, at(4.5, 1), at(1.5, 2), load), bundle(2.5 * BLOCK, ['/n_free', 2])];
  t.same(await levels(Buffer.concat(packets.map(sized))), [0, 1, 0, 0, 1]);
});

await t.test('bundles that are read ahead keep their places among the others', async (t) => {
  const blocks = Array.from({ length: 1500 }, (_, i) => i + 1);
  const packets = blocks.map((block) => {
    const set: Command = ['/n_set', 1, 'level', block];
    if (block % 97 === 0) return bundle((block + 0.5) * BLOCK, ['/b_alloc', 0, 8, 1, message(...set)]);
    if (block % 89 === 0) return bundle((block - 0.4) * BLOCK, bundle((block + 0.5) * BLOCK, set));
    return bundle((block + 0.5) * BLOCK, ['/n_set', 1, 'level', -1], set);
  });
  const first = bundle(0, load, ['/s_new', 'steady', 1, 0, 0, 'level', 0]);
  // K2A starts each block at the level of the one before.
  t.same(await levels(Buffer.concat([first, ...packets].map(sized))), [0, ...blocks.map((it) => it - 1)]);
});

await t.test('a blob without its padding is accepted', async (t) => {
  const def = ['a', 'ab']
    .map((name) => synthDef(name, () => ar('Out', 0, ar('DC', 1))))
    .find(({ length }) => length % 4);
  const unpadded = message('/d_recv', def as Buffer).subarray(0, 16 + (def as Buffer).length);
  const packet = bundle(0, unpadded, ['/error', 0], ['/s_new', 'a', 1], ['/s_new', 'ab', 1]);
  t.same(await levels(sized(packet)), [1]);
});

await t.test('commands that need a client are harmless, and failures are printed', async (t) => {
  const commands: Command[] = [
    ['/status'],
    ['/notify', 1],
    ['/sync', 1],
    ['/version'],
    ['/quit'],
    ['/n_free', 7],
    ['/g_queryTree', 0],
  ];
  const { channels, printed } = await render(KILONOVA, [
    [0, ...commands, load, ['/s_new', 'steady', 1, 0, 0, 'level', 0.5]],
    [0.5],
  ]);
  t.equal(channels[0].at(-1), 0.5);
  t.match(printed, /^FAILURE IN SERVER \/n_free Node 7 not found\nRendered 0.50 s in .*; peak -6.0 dB\n$/);
});

await t.test('an input file feeds the input buses, and then silence does', async (t) => {
  const input = [1, -1].map((sign) => Float32Array.from({ length: 10_000 }, (_, i) => sign * (i + 1)));
  const swap = synthDef('swap', () => ar('Out', 0, ar.multi(2, 'In', 2).reverse()));
  const { channels } = await render(KILONOVA, [[0, ['/d_recv', swap], ['/s_new', 'swap', 1]], [0.5]], {
    input,
  });
  t.same(
    channels.map((channel) => channel.subarray(0, 10_000)),
    input.toReversed(),
  );
  t.ok(channels[0].subarray(10_000).every((sample) => sample === 0));
});

await t.test('a long score of notes renders to the end, the same on any number of threads', async (t) => {
  const tone = synthDef('tone', () => ar('Out', 0, ar('SinOsc', controls({ freq: 440 }).freq, 0)));
  const notes = Array.from({ length: 50_000 }, (_, i): ScoreEvent => {
    const start: Command = ['/s_new', 'tone', 1000 + i, 0, 1, 'freq', 100 + (i % 997)];
    return i < 200 ? [i / 5000, start] : [i / 5000, start, ['/n_free', 800 + i]];
  });
  const bytes = score([[0, ['/d_recv', tone], ['/p_new', 1]], ...notes]);
  const [one, three] = await Promise.all(
    [1, 3].map((threads) => render(KILONOVA, bytes, { threads, channels: 1 })),
  );
  t.notMatch(one.printed + three.printed, /FAILURE|helper/);
  t.ok(one.channels[0].length >= 480_000 && one.channels[0].at(-1) !== 0);
  t.ok(Buffer.from(one.channels[0].buffer).equals(Buffer.from(three.channels[0].buffer)));
});

await t.test('defs of the default folder are compiled when the score names them', async (t) => {
  const folder = temporaryFolder(t);
  const level = (name: string, value: number) =>
    synthDef(name, () => ar('Out', 0, ar('K2A', controls({ value }).value)), {
      variants: { soft: { value: value / 2 } },
    });
  const files = { a: level('a', 2), b: level('b', 4), c: level('c', 8), d: level('d', 16), broken };
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(folder, `${name}.scsyndef`), bytes);
  process.env.SC_SYNTHDEF_PATH = folder;
  t.teardown(() => delete process.env.SC_SYNTHDEF_PATH);
  const { channels, printed } = await render(
    KILONOVA,
    [
      [0, ['/b_alloc', 0, 1, 1, message('/s_new', 'a.soft', -1)], ['/s_new', 'a', -1]],
      [0, ['/d_recv', level('b', 100)], ['/s_new', 'b', -1]],
      [0, ['/d_free', 'none', 'c'], ['/s_new', 'c', -1], ['/d_freeAll'], ['/s_new', 'd', -1]],
    ],
    { flags: ['-D', 1] },
  );
  t.equal(channels[0][0], 1 + 2 + 100);
  t.same(printed.match(/not found: .*/g), ['not found: c', 'not found: d']);
  t.notMatch(printed, 'NoSuchUGen', 'a def that is not used is not compiled');
});

await t.test('synths that allocate start at once in a parallel group, and fail one by one', async (t) => {
  const hall = synthDef('hall', () => {
    const one = ar('DC', 1);
    ar(
      'Out',
      0,
      one,
      unit({ name: 'GVerb', rate: 'ar', outputs: 2 }, one, 10, 3, 0.5, 0.5, 15, 1, 0.7, 0.5, 300)[0],
    );
  });
  const halls = Array<Command>(64).fill(['/s_new', 'hall', -1, 0, 1]);
  const start = async (kilobytes: number) => {
    const events: ScoreEvent[] = [[0, ['/d_recv', hall], ['/p_new', 1], ...halls], [0.01]];
    const { channels, printed } = await render(KILONOVA, events, { threads: 3, flags: ['-m', kilobytes] });
    return {
      playing: Number(channels[0].at(-1)),
      failed: printed.match(/GVerb could not get/g)?.length ?? 0,
    };
  };
  t.same(await start(262144), { playing: 64, failed: 0 });
  const { playing, failed } = await start(8192);
  t.ok(playing > 0 && failed > 0, `${playing} play and ${failed} fail`);
  t.equal(playing + failed, 64);
});

await t.test('--seed makes noise repeatable', async (t) => {
  const noise = synthDef('noise', () => ar('Out', 0, ar('WhiteNoise')));
  const [a, again, b, unseeded, other] = await Promise.all(
    [['--seed', 1], ['--seed', 1], ['--seed', 2], [], []].map(
      async (flags) =>
        (await render(KILONOVA, [[0, ['/d_recv', noise], ['/s_new', 'noise', 1]]], { flags })).channels[0],
    ),
  );
  t.same(a, again);
  t.notSame(a, b);
  t.notSame(unseeded, other);
});

await t.test('a damaged score is an error that says where', async (t) => {
  const good = sized(bundle(0.1, ['/c_set', 0, 0]));
  const cases: [Buffer, RegExp][] = [
    [good.subarray(0, -3), /ends within it/],
    [sized(message('/status')), /not an OSC bundle/],
    [sized(bundle(0.05)), /earlier than/],
    [Buffer.from('RIFF'), /the limit on/],
  ];
  for (const [packet, reason] of cases) {
    const message = new RegExp(`status 1\nkilonova: cannot read packet 2 .*${reason.source}`);
    await t.rejects(render(KILONOVA, Buffer.concat([good, packet])), { message });
  }
});
