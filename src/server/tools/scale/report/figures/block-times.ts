/** The spread of block times, on an axis that gives each further nine of a percentile the same room. */
import type { Results } from '../../results.js';
import { counted } from '../words.js';
import { axis, shownCounts } from './axes.js';
import type { Figure, Plotting } from './figure.js';
import { BOUND, SERIES, dotOf } from './styles.js';

const NINES = ['0', '90', '99', '99.9', '99.99', '99.999'];

function timeScale(microseconds: readonly number[]) {
  const domain = [Math.max(0.01, Math.min(...microseconds)) / 1.3, Math.max(...microseconds) * 1.3];
  const ratio = domain[1] / domain[0];
  // On a longer axis, Plot would leave the higher steps without a label.
  const steps = ratio > 1000 ? [1] : ratio > 90 ? [1, 3] : [1, 2, 5];
  const ticks = Array.from({ length: 10 }, (_, power) => steps.map((step) => (step * 10 ** power) / 100))
    .flat()
    .filter((tick) => tick >= domain[0] && tick <= domain[1]);
  return { type: 'log', domain, ticks, tickFormat: String, clamp: true } as const;
}

export function blockTimesFigure(Plot: Plotting, { settings }: Results): Figure {
  const counts = shownCounts(settings.threads, SERIES.length);
  return {
    id: 'block-times',
    title: 'Block times against the deadline',
    caption: `The time within which a share of the blocks of all repeats was computed. The horizontal axis stretches the tail. Points mark the median, the 99th percentile and the worst block. Played live, a block above the deadline would risk a dropout.`,
    legend: [
      ...counts.map((count, place) => ({ label: counted(count, 'thread'), stroke: SERIES[place] })),
      { label: 'deadline', stroke: BOUND },
    ],
    mostColumns: 3,
    panelOf({ measurements, deadlineMicroseconds }) {
      const shown = measurements.filter(({ threads }) => counts.includes(threads));
      const nines = Math.log10(Math.max(10, ...shown.map(({ blocks }) => blocks.count)));
      const all = shown.flatMap(({ blocks }) => blocks.quantiles.map(({ microseconds }) => microseconds));
      return {
        marginLeft: 62,
        x: {
          ...axis('Percentile of blocks (%)'),
          domain: [0, nines * 1.03],
          ticks: [...NINES.keys()].filter((tick) => tick <= nines),
          tickFormat: (tick: number) => NINES[tick],
        },
        y: { ...axis('Block time (µs)'), ...timeScale([deadlineMicroseconds, ...all]), grid: true },
        marks: [
          Plot.ruleY([deadlineMicroseconds], BOUND),
          ...shown.map(({ threads, blocks: { count, quantiles, median, percentile99, worst } }) => {
            const series = SERIES[counts.indexOf(threads)];
            // The worst of n blocks stands for the last nth of them.
            const at = (share: number, time: number) => [-Math.log10(Math.max(1 - share, 1 / count)), time];
            return [
              Plot.line(
                quantiles.map(({ share, microseconds }) => at(share, microseconds)),
                { stroke: series.stroke },
              ),
              Plot.dot([at(0.5, median), at(0.99, percentile99), at(1, worst)], dotOf(series)),
            ];
          }),
        ],
      };
    },
  };
}
