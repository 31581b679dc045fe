// Explains, sample by sample, how a case differs between scsynth and the server under test.
import { errorDb } from '../../support/render.js';
import { compared, fingerprint, mismatch, TOLERANCE_DB } from './fingerprint.js';
import type { Outcome, Trace } from './play.js';
import type { Prepared } from './prepare.js';

export interface Difference {
  summary: string;
  /** The values around the first that differs. */
  table: string[];
}

/** The first signal that fails, measured exactly or as the suite estimates it. */
export function difference(
  prepared: Prepared,
  expected: Trace[],
  { takes, error }: Outcome,
): Difference | undefined {
  if (error !== undefined) {
    const [summary, ...table] = error.split('\n');
    return { summary, table };
  }
  const { spec } = prepared;
  const fingerprints = expected.map((trace) => fingerprint(trace, spec));
  for (const [take, { label, traces }] of takes.entries()) {
    for (const [signal, trace] of traces.entries()) {
      const db = errorDb(compared(expected[signal], spec), compared(trace, spec));
      const problem = mismatch(fingerprints[signal], trace, spec);
      if (db <= TOLERANCE_DB && !problem) continue;
      const where =
        `signal ${signal} (${trace.rate})` + (take > 0 ? `, right alone but not as ${label}` : '');
      const reason = problem && !(db > TOLERANCE_DB && problem.startsWith('differs')) ? `; ${problem}` : '';
      return {
        summary: `${where}: ${db.toFixed(1)} dB${reason}`,
        table: around(expected[signal], trace, prepared.blockSize),
      };
    }
  }
  return undefined;
}

function around(expected: Trace, actual: Trace, blockSize: number): string[] {
  const [want, got] = [expected, actual].map(({ first, values }) => [first, ...values]);
  const level = Math.sqrt(
    want.reduce((sum, value) => sum + (Number.isFinite(value) ? value ** 2 : 0), 0) / want.length,
  );
  const threshold = level * 10 ** (TOLERANCE_DB / 20);
  const differs = (i: number) => !Object.is(want[i], got[i]) && !(Math.abs(want[i] - got[i]) <= threshold);
  const at = Math.max(
    0,
    want.findIndex((_, i) => differs(i)),
  );
  const position = (i: number) => {
    if (i < 0) return 'constructor';
    return actual.rate === 'ar'
      ? `${i} (block ${Math.floor(i / blockSize)} + ${i % blockSize})`
      : `block ${i}`;
  };
  const row = (mark: string, where: string, ...cells: string[]) =>
    `${mark} ${where.padEnd(24)}${cells.map((cell) => cell.padStart(17)).join('')}`;
  const rows = [row(' ', 'sample', 'scsynth', 'kilonova', 'difference')];
  for (let i = Math.max(0, at - 2); i < Math.min(want.length, at + 4); i++) {
    const cells = [want[i].toPrecision(8), got[i].toPrecision(8), (got[i] - want[i]).toExponential(1)];
    rows.push(row(i === at ? '>' : ' ', position(i - 1), ...cells));
  }
  return rows;
}

/** Every signal side by side, as tab-separated columns. The first row of values is the constructor's. */
export function dump(expected: Trace[], { takes }: Outcome): string {
  const columns = expected.flatMap((_, signal) =>
    [{ label: 'scsynth', traces: expected }, ...takes].map(({ label, traces }) => {
      const { first, values } = traces[signal];
      return [`signal ${signal}: ${label}`, first, ...values];
    }),
  );
  const length = Math.max(...columns.map((column) => column.length));
  const line = (row: number) =>
    [row === 0 ? 'index' : row - 2, ...columns.map((column) => column[row])].join('\t');
  return Array.from({ length }, (_, row) => line(row) + '\n').join('');
}
