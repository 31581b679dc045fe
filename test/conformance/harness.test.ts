import t from 'tap';
import { Random } from '../support/random.js';
import { errorDb, SCSYNTH } from '../support/render.js';
import { needs } from '../support/tools.js';
import { difference } from './harness/difference.js';
import { mixes } from './harness/every-rate.js';
import { fingerprint, mismatch } from './harness/fingerprint.js';
import { record } from './harness/judge.js';
import { play, type Trace } from './harness/play.js';
import { prepare } from './harness/prepare.js';
import { ar, controls, everyRate, kr, sound, sweep, type Case } from './index.js';

const trace = (values: Float32Array, first = 0): Trace => ({ rate: 'ar', first, values });
const tone = (step: number, length = 2400) => new Float32Array(length).map((_, i) => Math.sin(i * step));
const agrees = (expected: Trace, actual: Trace, spec = {}) =>
  !mismatch(fingerprint(expected, spec), actual, spec);

t.test('a fingerprint catches -75 dB and passes -90 dB, whatever the shape of the error', async (t) => {
  const random = new Random(1);
  const shapes = {
    noise: (signal) => signal.map(() => random.float(-1, 1)),
    gain: (signal) => signal,
    offset: (signal) => signal.map(() => 1),
    glitch: (signal) => signal.map(() => 0).with(random.int(signal.length), 1),
  };
  for (const [name, shape] of Object.entries(shapes)) {
    const wrong: number[] = [];
    for (let trial = 0; trial < 100; trial++) {
      const signal = tone(random.float(0.01, 1), random.pick([36, 2400]));
      const error = shape(signal);
      for (const db of [-90, -75, random.float(-75, -20)]) {
        const scale = (10 ** (db / 20) * Math.hypot(...signal)) / Math.hypot(...error);
        const spoilt = signal.map((value, i) => value + scale * error[i]);
        if (agrees(trace(signal), trace(spoilt)) !== db < -80) wrong.push(errorDb(signal, spoilt));
      }
    }
    t.same(wrong, [], name);
  }
});

t.test('a fingerprint holds silence, NaNs, infinities and the first sample', async (t) => {
  const signal = tone(0.1);
  const silence = new Float32Array(10);
  t.ok(agrees(trace(silence), trace(silence)));
  t.notOk(agrees(trace(silence), trace(silence.with(3, 1e-30))));
  t.notOk(agrees(trace(signal), trace(signal.map(() => 0))));
  t.ok(agrees(trace(signal.with(5, NaN), NaN), trace(signal.with(5, NaN), NaN)));
  t.notOk(agrees(trace(signal.with(0, NaN)), trace(signal)));
  t.notOk(agrees(trace(signal.with(0, Infinity)), trace(signal.with(0, -Infinity))));
  t.ok(agrees(trace(signal, 0), trace(signal, 1e-9)));
  t.notOk(agrees(trace(signal, 0), trace(signal, 1e-3)));
  t.notOk(agrees(trace(signal, Infinity), trace(signal, 1)));
});

t.test('chaos must agree in its opening and its statistics', async (t) => {
  const spec = { chaos: { opening: 100 } };
  const goingOn = (later: (i: number) => number) =>
    trace(tone(0.1).map((value, i) => (i < 100 ? value : later(i))));
  const expected = trace(tone(0.1));
  const verdicts = [(i) => Math.cos(i * 0.1), (i) => Math.cos(i * 0.2), (i) => Math.cos(i * 0.1) + 0.5].map(
    (later) => agrees(expected, goingOn(later), spec),
  );
  t.same(verdicts, [true, false, false]);
  t.notOk(agrees(expected, trace(tone(0.1).with(99, 0)), spec));
});

t.test('everyRate plays all mixes of few inputs, and all pairs of many', async (t) => {
  const names = everyRate(
    'LPF',
    { in: sound(), freq: sweep(1, 2).only('const', 'kr') },
    { rates: ['ar'], otherClocks: false },
  );
  t.same(
    names.map(({ name }) => name),
    ['LPF.ar in=ar freq=const', 'LPF.ar in=ar freq=kr'],
  );
  t.equal(mixes(Array(3).fill([0, 1, 2])).length, 27);
  const rows = mixes(Array(8).fill([0, 1, 2]));
  const pairs = rows.flatMap((row) =>
    row.flatMap((a, i) => row.slice(0, i).map((b, j) => [i, a, j, b].join())),
  );
  t.equal(new Set(pairs).size, 28 * 9);
  t.ok(rows.length <= 20);
});

t.test('the hash follows whatever changes the sound', async (t) => {
  const base: Case = { name: 'a', signals: () => 1 };
  const changes: Partial<Case>[] = [
    {},
    { signals: () => 2 },
    { seconds: 1 },
    { blockSize: 32 },
    { sampleRate: 44100 },
    { seed: 1 },
    { buffers: { a: { frames: 1, samples: [1] } } },
    { buffers: { a: { frames: 1, samples: [2] } } },
    { commands: ({ node }) => [[0.01, ['/n_free', node]]] },
  ];
  t.equal(new Set(changes.map((change) => prepare({ ...base, ...change }).hash)).size, changes.length);
  t.equal(prepare({ ...base, name: 'b' }).hash, prepare(base).hash);
});

t.test('a difference is shown at its first sample', async (t) => {
  const takes = [{ label: 'alone', traces: [trace(tone(0.1).with(70, 2))] }];
  const found = difference(prepare({ name: '', signals: () => 1 }), [trace(tone(0.1))], { takes });
  t.match(found?.table.join('\n'), /^> 70 \(block 1 \+ 6\) +0\.656986\d+ +2\.0+ /m);
});

t.test(
  'control signals and first samples are recorded exactly, in every copy',
  needs('scsynth'),
  async (t) => {
    for (const blockSize of [1, 64]) {
      const blockSeconds = blockSize / 48000;
      const prepared = prepare({
        name: 'steps',
        blockSize,
        seconds: 4.5 * blockSeconds,
        signals: () => [controls({ x: 1 }).x, ar('DC', 7)],
        commands: ({ node }) =>
          [2, 3].map((block) => [block * blockSeconds, ['/n_set', node, 'x', block * 10]]),
      });
      const [{ takes }] = (await play(SCSYNTH, [prepared], true)).values();
      const seen = takes.map(({ traces: [x, dc] }) => [x.first, ...x.values, dc.first]);
      t.same(seen, Array(6).fill([1, 1, 1, 20, 30, 7]));
    }
  },
);

t.test('recording names each faulty case, and keeps the others', needs('scsynth'), async (t) => {
  const cases: Case[] = [
    { name: 'good', signals: ({ sound }) => sound() },
    { name: 'unknown', signals: () => ar('NoSuchUGen') },
    { name: 'refused', signals: () => 1, commands: ({ node }) => [[0, ['/n_free', node + 1]]] },
    { name: 'silent', signals: () => 0 },
    { name: 'meant to be silent', signals: () => 0, silent: true },
    { name: 'unseeded', signals: () => kr('WhiteNoise') },
  ];
  const { references, problems } = await record(cases.map(prepare));
  t.same([...references.keys()], ['good', 'meant to be silent']);
  t.match(Object.fromEntries(problems), {
    unknown: /NoSuchUGen/,
    refused: /FAILURE IN SERVER \/n_free/,
    silent: /only silence/,
    unseeded: /does not repeat/,
  });
});

t.test('a crash is traced to its case', needs('scsynth'), async (t) => {
  const crashOnWord =
    'for a; do case $a in *.osc) grep -q fatal "$a" && kill -9 $$;; esac; done; exec scsynth "$@"';
  const cases = ['a', 'b', 'fatal', 'c', 'd'].map((name) =>
    prepare({ name, signals: () => controls({ [name]: 1 })[name] }),
  );
  const outcomes = await play(['sh', '-c', crashOnWord, 'scsynth'], cases);
  const results = [...outcomes.values()].map(({ takes, error }) => error ?? takes[0].traces[0].first);
  t.same(results, [1, 1, 'the server ended with SIGKILL', 1, 1]);
});
