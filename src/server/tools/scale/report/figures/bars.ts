/** The figures made of bars: where the time goes, and the critical path. */
import type { PathPart, Results } from '../../results.js';
import { ACTIVITIES, LISTED_PARTS } from '../tables.js';
import { STAGES, percent, rounded } from '../words.js';
import { axis, shownCounts } from './axes.js';
import type { Figure, Plotting } from './figure.js';
import { fitted } from './lettering.js';
import { FILLS, INK, paintOf } from './styles.js';

const BAR_HEIGHT = 22;
const AXIS_HEIGHT = 48;
const MOST_BARS = 10;
const LABEL_ROOM = 130;
const OUTLINE = { stroke: INK, strokeWidth: 0.5 };

const LABELS = {
  ...STAGES,
  working: 'working',
  locks: 'waiting for locks',
  spinning: 'spinning',
  other: 'asleep or queueing',
};

export function timeSharesFigure(Plot: Plotting, { settings }: Results): Figure {
  const id = 'time-shares';
  const counts = shownCounts(settings.threads, MOST_BARS);
  return {
    id,
    title: 'Where the time goes',
    caption: `Shares of all threads' time during the blocks of a profiled run. A thread spins while it has no job to take.`,
    legend: ACTIVITIES.map((key) => ({ label: LABELS[key], fill: FILLS[key] })),
    mostColumns: 3,
    panelOf: ({ measurements }) => ({
      height: AXIS_HEIGHT + BAR_HEIGHT * Math.max(2, counts.length),
      marginLeft: 44,
      x: { ...axis("Share of the threads' time (%)"), domain: [0, 100], ticks: 5 },
      y: { ...axis('Threads'), type: 'band', domain: counts, padding: 0.2 },
      marks: measurements
        .filter(({ threads }) => counts.includes(threads))
        .map(({ threads, time }) =>
          Plot.barX(ACTIVITIES, {
            y: () => threads,
            x: ACTIVITIES.map((key) => 100 * time[key]),
            fill: ACTIVITIES.map((key) => paintOf(id, FILLS[key])),
            title: ACTIVITIES.map((key) => `${LABELS[key]}: ${percent(time[key], 1)}`),
            ...OUTLINE,
          }),
        ),
    }),
  };
}

export function criticalPathFigure(Plot: Plotting, { experiments }: Results): Figure {
  const id = 'critical-path';
  const fills = { ...FILLS, synths: FILLS.working };
  const labelOf = ({ kind, def }: PathPart) =>
    kind === 'synths' ? fitted(def, 11, LABEL_ROOM) : STAGES[kind];
  const longest = Math.max(...experiments.map(({ prediction }) => prediction.criticalPath.length));
  const rows = [...Array(Math.min(LISTED_PARTS, longest)).keys()];
  return {
    id,
    title: 'The critical path',
    caption: `The longest parts of the chain of work that must run in order within a block, as means over blocks measured on one thread. More cores cannot shorten it.`,
    legend: (['synths', 'summing', 'planning', 'commands'] as const).map((kind) => ({
      label: kind === 'synths' ? 'synths of a def' : STAGES[kind],
      fill: fills[kind],
    })),
    mostColumns: 2,
    remarkOn: ({ prediction }) =>
      `; ${rounded(prediction.criticalPath.reduce((time, part) => time + part.microseconds, 0))} µs in all`,
    panelOf({ prediction }) {
      const parts = prediction.criticalPath.slice(0, LISTED_PARTS);
      const place = { x: 'microseconds', y: [...parts.keys()] };
      return {
        height: AXIS_HEIGHT + BAR_HEIGHT * rows.length,
        marginLeft: LABEL_ROOM + 10,
        marginRight: 50,
        x: { ...axis('Time per block (µs)'), ticks: 4, zero: true },
        y: {
          type: 'band',
          domain: rows,
          padding: 0.2,
          label: null,
          tickSize: 0,
          tickFormat: (row: number) => (parts[row] ? labelOf(parts[row]) : ''),
        },
        marks: [
          Plot.barX(parts, { ...place, fill: parts.map(({ kind }) => paintOf(id, fills[kind])), ...OUTLINE }),
          Plot.text(parts, {
            ...place,
            text: parts.map(({ share }) => percent(share)),
            textAnchor: 'start',
            dx: 4,
          }),
        ],
      };
    },
  };
}
