/** The tables of one experiment, which the terminal and the page both show. */
import type { Experiment, Spread, TimeShares } from '../results.js';
import { partName, percent, rounded, signedPercent, times } from './words.js';

export interface Table {
  readonly head: readonly string[];
  /** How many columns, from the first, hold words and not numbers. */
  readonly wordColumns: number;
  rowsOf(experiment: Experiment): string[][];
}

const range = ({ least, most }: Spread) => `${least.toFixed(2)}–${most.toFixed(2)}`;
const speedCells = ({
  threads,
  throughput,
  speedUp,
}: {
  threads: number;
  throughput: Spread;
  speedUp: Spread;
}) => [String(threads), rounded(throughput.median), times(speedUp.median), range(speedUp)];
const SPEED_HEAD = ['threads', '× real\ntime', 'speed-up', 'range'];

export const MEASUREMENTS: Table = {
  head: [
    ...SPEED_HEAD,
    'efficiency',
    'median\n(µs)',
    '99th\n(µs)',
    'worst\n(µs)',
    'late\nblocks',
    'most\nvoices',
  ],
  wordColumns: 0,
  rowsOf: ({ measurements }) =>
    measurements.map(({ efficiency, blocks, capacity, ...speed }) => [
      ...speedCells(speed),
      percent(efficiency),
      ...[blocks.median, blocks.percentile99, blocks.worst].map(rounded),
      String(blocks.late),
      capacity ? `${capacity.atLimit ? '≥' : ''}${capacity.voices}` : '–',
    ]),
};

export const PEERS: Table = {
  head: ['peer', ...SPEED_HEAD],
  wordColumns: 1,
  rowsOf: ({ peers }) => peers.map((peer) => [peer.server, ...speedCells(peer)]),
};

export const ACTIVITIES: readonly (keyof TimeShares)[] = [
  'working',
  'locks',
  'planning',
  'commands',
  'spinning',
  'other',
];

export const TIME_SHARES: Table = {
  head: ['threads', ...ACTIVITIES],
  wordColumns: 0,
  rowsOf: ({ measurements }) =>
    measurements.map(({ threads, time }) => [
      String(threads),
      ...ACTIVITIES.map((key) => percent(time[key], 1)),
    ]),
};

const QUOTED_CORES = [2, 4, 8, 16, 32, 64];

export const PREDICTIONS: Table = {
  head: [...QUOTED_CORES.map((cores) => `${cores} cores`), 'limit'],
  wordColumns: 0,
  rowsOf: ({ prediction: { speedUps, limit } }) => [
    [
      ...speedUps.filter(({ cores }) => QUOTED_CORES.includes(cores)).map(({ speedUp }) => speedUp),
      limit,
    ].map(times),
  ],
};

export const CHECKS: Table = {
  head: ['threads', 'predicted', 'measured', 'error'],
  wordColumns: 0,
  rowsOf: ({ prediction }) =>
    prediction.checks.map((it) => [
      String(it.threads),
      times(it.predicted),
      times(it.measured),
      signedPercent(it.error),
    ]),
};

export const LISTED_PARTS = 6;

export const CRITICAL_PATH: Table = {
  head: ['part', 'time (µs)', 'share'],
  wordColumns: 1,
  rowsOf: ({ prediction }) =>
    prediction.criticalPath
      .slice(0, LISTED_PARTS)
      .map((part) => [partName(part), part.microseconds.toFixed(2), percent(part.share)]),
};
