/** The report as text, at most 100 columns wide. */
import Grid from 'cli-table3';
import type { Experiment, Results } from '../results.js';
import {
  CHECKS,
  CRITICAL_PATH,
  MEASUREMENTS,
  PEERS,
  PREDICTIONS,
  TIME_SHARES,
  type Table,
} from './tables.js';
import { nameOf, printable, rounded, setUpOf } from './words.js';

const LONGEST_CELL = 64;
const RULES = ['top', 'bottom'].flatMap((edge) => [edge, `${edge}-left`, `${edge}-mid`, `${edge}-right`]);
const NO_RULES = Object.fromEntries(
  [...RULES, 'left', 'left-mid', 'mid', 'mid-mid', 'middle', 'right', 'right-mid'].map((rule) => [rule, '']),
);

const wrapped = (text: string) => (printable(text).match(/[^ ].{0,97}(?= |$)|.{98}/gu) ?? []).join('\n  ');

function section(title: string, { head, wordColumns, rowsOf }: Table, experiment: Experiment): string[] {
  const rows = rowsOf(experiment);
  if (rows.length === 0) return [];
  const grid = new Grid({
    head: [...head],
    chars: NO_RULES,
    colAligns: head.map((_, column) => (column < wordColumns ? 'left' : 'right')),
    colWidths: head.map((_, column) =>
      rows.some((row) => printable(row[column]).length > LONGEST_CELL) ? LONGEST_CELL : null,
    ),
    rowAligns: ['bottom'],
    style: { head: [], border: [], 'padding-left': 2, 'padding-right': 0 },
  });
  grid.push(...rows.map((row) => row.map(printable)));
  return [`${wrapped(title)}\n${grid.toString().replace(/ +$/gm, '')}`];
}

function sectionsOf(experiment: Experiment): string[] {
  const deadline = `${rounded(experiment.deadlineMicroseconds)} µs`;
  return [
    wrapped(`== ${nameOf(experiment)}: ${experiment.about}`),
    ...section(`Measured, with block times against a deadline of ${deadline}`, MEASUREMENTS, experiment),
    ...section('Peers, with speed-ups over kilonova on one thread', PEERS, experiment),
    ...section("Where the threads' time goes", TIME_SHARES, experiment),
    ...section('Predicted speed-up (simulated, not measured)', PREDICTIONS, experiment),
    ...section('Check of the prediction', CHECKS, experiment),
    ...section('Critical path', CRITICAL_PATH, experiment),
  ];
}

export function tableOf(results: Results): string {
  const setUp = Object.entries(setUpOf(results)).map(([name, value]) => wrapped(`${name}: ${value}`));
  const notes = results.notes.map((note) => wrapped(`Note: ${note}`));
  return [setUp.join('\n'), ...results.experiments.flatMap(sectionsOf), ...notes]
    .join('\n\n')
    .replaceAll('\u00a0', ' ');
}
