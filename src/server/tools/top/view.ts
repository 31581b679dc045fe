/** The lines that `top` shows. They hold no escape codes, and no control character of a user's text. */
import { type Row, fold } from './fold.js';
import { Kind, type Snapshot } from './snapshot.js';

const BAR_WIDTH = 18;
const THREAD_WIDTH = 40;
/** Deeper groups are drawn at this depth. */
const MOST_INDENTS = 12;

/** Controls, line separators, and the marks that turn the direction of writing. */
export const printable = (text: string) => text.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, '?');

const percent = (value: number, digits = 1) => `${value.toFixed(digits)}%`;
const megabytes = (bytes: number) => (bytes / 2 ** 20).toFixed(1);

function threadCell(load: number, thread: number, active: number): string {
  const filled = '|'.repeat(Math.max(0, Math.min(BAR_WIDTH, Math.round((BAR_WIDTH * load) / 100))));
  const bar = (thread < active ? filled : 'off').padEnd(BAR_WIDTH);
  return `Thread ${`${thread + 1}`.padStart(2)} [${bar}]${percent(load).padStart(7)}`.padEnd(THREAD_WIDTH);
}

/** The figures of the whole server. */
export function summaryLines({ metrics: m, threadLoads }: Snapshot, columns: number): string[] {
  const cells = threadLoads.map((load, thread) => threadCell(load, thread, m.activeThreads));
  const across = Math.max(1, Math.floor(columns / THREAD_WIDTH));
  const threads: string[] = [];
  for (let at = 0; at < cells.length; at += across)
    threads.push(
      cells
        .slice(at, at + across)
        .join('')
        .trimEnd(),
    );
  return [
    `Load ${percent(m.averageLoad)}, peak ${percent(m.peakLoad)}, worst ${percent(m.worstLoad)}   ` +
      `Threads ${m.activeThreads} of ${m.threads} active`,
    `Xruns ${m.xruns}   Late periods ${m.latePeriods}   Late bundles ${m.lateBundles}   ` +
      `Waiting bundles ${m.waitingBundles}`,
    `Nodes ${m.synths + m.groups} of ${m.maxNodes}   Defs ${m.defs} of ${m.maxDefs}`,
    `Real-time memory ${megabytes(m.poolBytes - m.poolFreeBytes)} of ${megabytes(m.poolBytes)} MB   ` +
      `Samples ${megabytes(m.sampleBytes)} of ${megabytes(m.maxSampleBytes)} MB`,
    ...threads,
  ];
}

function wayOfRunning({ first, synths, running, measured, parallel }: Row): string {
  if (synths > 0 ? running === 0 : !first.running) return 'paused';
  if (measured === 0) return '';
  return parallel === measured ? 'parallel' : parallel === 0 ? 'serial' : 'mixed';
}

function nameOf({ first: { id, kind, def }, synths, running }: Row): string {
  if (kind !== Kind.synth) return `${id} ${kind === Kind.group ? 'group' : 'parallel group'}`;
  const paused = running > 0 && running < synths ? ` (${synths - running} paused)` : '';
  return `${id}${synths > 1 ? '...' : ''} ${printable(def)}${paused}`;
}

// The name comes last, so that characters of any width leave the columns straight.
const tableLine = (share: string, load: string, synths: string, runs: string, node: string) =>
  `${share.padStart(6)} ${load.padStart(8)} ${synths.padStart(7)}  ${runs.padEnd(9)} ${node}`;

export const TREE_HEADING = tableLine('SHARE', 'LOAD', 'SYNTHS', 'RUNS', 'NODE');

export function treeLines({ nodes }: Snapshot): string[] {
  const rows = fold(nodes);
  return rows.map((row) => {
    const isUnknown = row.running > 0 && row.measured === 0;
    return tableLine(
      isUnknown ? '-' : percent((100 * row.load) / (rows[0].load || 1)),
      isUnknown ? '-' : percent(row.load, 2),
      `${row.synths}`,
      wayOfRunning(row),
      '  '.repeat(Math.min(row.depth, MOST_INDENTS)) + nameOf(row),
    );
  });
}
