import t from 'tap';
import { csvOf, tableOf, traceOf } from '../../src/server/tools/scale/report/index.js';
import { HOSTILE, HOSTILE_SHOWN, LARGEST, SMALLEST, madeUp, tracedRuns } from './made-up.js';

t.test('the table gives measurements, peers, the prediction and the notes', async (t) => {
  const text = tableOf(madeUp());
  t.match(text, /^ +2 +7\.27 +1\.82× +1\.64–1\.91 +91 % +193 +220 +880 +0 +1800$/m);
  t.match(text, / ≥3600$/m);
  t.match(text, /scsynth +1 +1\.00 +0\.25×/);
  t.match(text, /Predicted speed-up \(simulated, not measured\)\n.*64 cores.*\n.* 8\.77× +10\.0×/);
  t.match(text, /2 +1\.73× +1\.82× +−5\.0 %/);
  t.match(text, /pad \(nodes 1000, 1001\) +24\.00 +75 %/);
  t.match(text, 'Note: While pad played');
});

t.test('the table fits 100 columns, and no name steers the terminal', async (t) => {
  for (const size of [SMALLEST, { ...LARGEST, experiments: 1 }, { name: HOSTILE }]) {
    const lines = tableOf(madeUp(size)).split('\n');
    t.same(
      lines.filter((line) => line.length > 100 || /[\p{Cc}\u202e]/u.test(line)),
      [],
    );
  }
});

t.test('the CSV has a row for each measurement and prediction', async (t) => {
  const cellsOf = (line: string) =>
    [...`${line},`.matchAll(/(?:"((?:[^"]|"")*)"|([^,]*)),/g)].map(
      (it) => it[1]?.replaceAll('""', '"') ?? it[2],
    );
  const [head, ...lines] = csvOf(madeUp({ name: HOSTILE }))
    .trimEnd()
    .split('\n')
    .map(cellsOf);
  const rows = lines.map((cells) => Object.fromEntries(cells.map((cell, column) => [head[column], cell])));
  t.equal(rows.length, 2 * (3 + 1 + 64));
  t.ok(lines.every((cells) => cells.length === head.length));
  t.has(rows[1], {
    kind: 'measured',
    threads: '2',
    speed_up: '1.81818',
    most_voices: '1800',
    processor: 'Some CPU',
  });
  t.has(rows[3], { server: 'scsynth', throughput: '1', block_median_us: '' });
  t.has(rows[5], { kind: 'predicted', threads: '2', throughput: '', prediction_error: '-0.05' });
  t.equal(rows[0].workload, `'${HOSTILE_SHOWN}`, 'a name is no formula');
  t.same(
    head.filter((column) => rows.every((row) => row[column] === '')),
    [],
    'every column is filled',
  );
});

t.test('the trace nests its slices, and binds its flows to jobs', async (t) => {
  const results = madeUp();
  const { traceEvents, metadata } = JSON.parse(traceOf(results, tracedRuns(results)));
  const ofPhase = (ph: string) => traceEvents.filter((event) => event.ph === ph);
  t.same(metadata.machine, results.machine);
  t.equal(ofPhase('M').filter(({ name }) => name === 'process_name').length, 6);
  t.equal(new Set(ofPhase('X').map(({ tid }) => tid)).size, 2 * (1 + 2 + 4));

  const slices = ofPhase('X');
  const straddles = (a, b) =>
    a.tid === b.tid && a.ts < b.ts && b.ts < a.ts + a.dur && a.ts + a.dur < b.ts + b.dur;
  t.same(
    slices.filter((a) => slices.some((b) => straddles(a, b))),
    [],
  );

  const jobs = slices.filter(({ cat }) => cat === 'job');
  t.equal(jobs.length, 6 * 2 * 9);
  const jobAt = ({ tid, ts }) => jobs.find((job) => job.tid === tid && job.ts === ts).args.job;
  const flows = ofPhase('s').map((start) => [start, ofPhase('f').find(({ id }) => id === start.id)]);
  t.equal(new Set(flows.map(([{ id }]) => id)).size, 6 * 2);
  t.same(
    flows.map((ends) => ends.map(jobAt)),
    Array(12).fill([7, 8]),
    'from the last job that the join waits for',
  );
});
