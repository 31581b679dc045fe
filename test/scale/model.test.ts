// The arithmetic of `kilonova scale`, on graphs and loads whose answers are known.
import t from 'tap';
import { findCapacity } from '../../src/server/tools/scale/capacity.js';
import { criticalPath } from '../../src/server/tools/scale/critical-path.js';
import { predict, simulate } from '../../src/server/tools/scale/predict.js';
import type { Block, Measurement } from '../../src/server/tools/scale/results.js';
import { blockTimesOf, spreadOf, sum } from '../../src/server/tools/scale/statistics.js';
import { MOST_VOICES } from '../../src/server/tools/scale/workloads.js';
import { Random } from '../support/random.js';

/** Costs are so large that the model's own, of under a microsecond, vanish. */
const MS = 1000;

/** Each job is its cost, its successors and its def. Job n holds node n. */
function blockOf(jobs: [number, number[], string?][], planning = 0): Block {
  let time = planning;
  const runs = jobs.map(([cost, successors, def = 'voice'], node) => ({
    thread: 0,
    start: time,
    end: (time += cost),
    successors,
    joins: false,
    synths: [{ def, count: 1, nodes: [node], microseconds: cost }],
  }));
  return { index: 0, planningStart: 0, jobsStart: planning, jobsEnd: time, end: time, jobs: runs };
}

const near = (a: number, b: number) => Math.abs(a / b - 1) < 0.002;

t.test("equal jobs before a serial one follow Amdahl's law, in whole jobs", async (t) => {
  const block = blockOf([...Array(12).fill([MS, [12]]), [3 * MS, [], 'reverb']], MS);
  const measured = [1, 2, 8].map((threads) => ({ threads, speedUp: { median: 2 } }) as Measurement);
  const { speedUps, limit, checks, criticalPath } = predict([block], measured, 4);
  t.equal(speedUps.length, 64);
  t.same(
    speedUps.filter(({ cores, speedUp }) => !near(speedUp, 16 / (4 + Math.ceil(12 / cores)))),
    [],
  );
  t.ok(near(limit, 16 / 5));
  t.match(criticalPath[0], { kind: 'synths', def: 'reverb', nodes: [12], share: 0.6 });
  t.same(
    checks.map(({ threads }) => threads),
    [2],
    'only counts that have a core each are checked',
  );
  t.ok(near(checks[0].error, 1.6 / 2 - 1));
});

t.test('the critical path is the longest chain, not the longest job', async (t) => {
  const block = blockOf([
    [3 * MS, [4], 'big'],
    [2 * MS, [2], 'source'],
    [2 * MS, [4], 'effect'],
    [MS, [4]],
    [MS, [], 'mixer'],
  ]);
  const parts = criticalPath([block]).filter(({ kind }) => kind === 'synths');
  t.same(
    parts.map(({ def, microseconds }) => [def, microseconds]),
    [
      ['source', 2 * MS],
      ['effect', 2 * MS],
      ['mixer', MS],
    ],
  );
});

t.test("random graphs stay within Graham's bounds for a scheduler that never idles", async (t) => {
  const random = new Random(8);
  const outside: number[][] = [];
  for (let graph = 0; graph < 200; graph++) {
    const count = 1 + random.int(30);
    const later = (job: number) =>
      [...Array(count).keys()].filter((other) => other > job && random.chance(0.1));
    const block = blockOf(
      Array.from({ length: count }, (_, job) => [random.float(10, 100) * MS, later(job)]),
    );
    const span = sum(criticalPath([block]).map(({ microseconds }) => microseconds));
    for (const cores of [1, 2, 3, 8, 64]) {
      const time = simulate(block, cores);
      const [least, most] = [Math.max(span, block.end / cores), (block.end - span) / cores + span];
      if (time < least * 0.999 || time > most * 1.001) outside.push([graph, cores]);
    }
  }
  t.same(outside, []);
});

t.test('a block without jobs gains nothing', async (t) => {
  const { speedUps, limit } = predict([blockOf([], 1)], [], 2);
  t.same([speedUps[63].speedUp, limit], [1, 1]);
});

t.test('the search for the most voices ends near the true count, in few tries', async (t) => {
  const DEADLINE = 1333;
  const search = async (timeOf: (voices: number) => number, room = Infinity, tail = 1.1) => {
    const timesOf = (voices: number) => ({ median: timeOf(voices) / tail, percentile99: timeOf(voices) });
    const tried: number[] = [];
    const play = async (voices: number) => (tried.push(voices), voices > room ? undefined : timesOf(voices));
    const found = await findCapacity({ voices: 256, times: timesOf(256) }, DEADLINE, play);
    return { ...found, tries: new Set(tried).size, trials: tried.length };
  };
  for (const [name, timeOf, tail] of [
    ['linear', (n) => 0.04 * n],
    ['with a fixed part', (n) => 900 + 0.3 * n],
    ['too heavy at first', (n) => 20 * n],
    ['outgrowing the caches', (n) => 0.1 * n * (1 + n / 5000)],
    ['with slow blocks', (n) => 0.5 * n, 3],
  ] as const) {
    const { voices, atLimit, tries, trials } = await search(timeOf, Infinity, tail);
    t.ok(timeOf(voices) <= DEADLINE && timeOf(voices * 1.06 + 1) > DEADLINE, `${name}: ${voices}`);
    t.ok(!atLimit && tries <= 7, `${name}: ${tries} tries`);
    t.ok(trials <= (tail ? 2 : 1) * tries, `${name}: only slow blocks earn a count a second trial`);
  }
  t.match(await search((n) => 2000 + n), { voices: 0, atLimit: false });
  t.match(await search((n) => n / 1e4), { voices: MOST_VOICES, atLimit: true });
  const cramped = await search((n) => n / 10, 3000);
  t.ok(cramped.atLimit && cramped.voices <= 3000 && cramped.voices > 2700, `out of room: ${cramped.voices}`);

  let plays = 0;
  const stalling = async (n: number) => ({ median: n / 2, percentile99: plays++ === 0 ? 9000 : n / 2 });
  const known = { voices: 256, times: { median: 256, percentile99: 256 } };
  const { voices } = await findCapacity(known, DEADLINE, stalling);
  t.ok(voices / 2 <= DEADLINE && (voices * 1.06) / 2 > DEADLINE, `after a stall: ${voices}`);
});

t.test('statistics', async (t) => {
  t.same(spreadOf([4, 1, 3, 2]), { median: 2.5, least: 1, most: 4, repeats: [4, 1, 3, 2] });
  const oneTo1000 = Float32Array.from({ length: 1000 }, (_, i) => 1 + ((i * 7) % 1000));
  const { quantiles, ...times } = blockTimesOf([oneTo1000.subarray(0, 300), oneTo1000.subarray(300)], 950);
  t.same(times, { count: 1000, late: 50, median: 500, percentile99: 990, worst: 1000 });
  t.same(
    quantiles.filter(({ share, microseconds }) => Math.abs(microseconds - 1000 * share) > 1),
    [],
  );
});
