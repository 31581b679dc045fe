/** Speed-up against threads as measured, and against cores as predicted. */
import type { Experiment, Measurement, Results } from '../../results.js';
import { counted, times } from '../words.js';
import { axis, doublings } from './axes.js';
import type { Figure, Plotting } from './figure.js';
import { BOUND, IDEAL, PREDICTED, SERIES, type Stroke, dotOf } from './styles.js';

type Point = Pick<Measurement, 'threads' | 'speedUp'>;

const MOST_LINEAR_THREADS = 8;

const ideal = (Plot: Plotting, most: number) =>
  Plot.line(
    [
      [1, 1],
      [most, most],
    ],
    IDEAL,
  );

function pointMarks(Plot: Plotting, points: readonly Point[], series: Stroke) {
  const rows = points.map(({ threads, speedUp }) => ({ threads, ...speedUp }));
  const title = (it: (typeof rows)[number]) => `${counted(it.threads, 'thread')}: ${times(it.median)}`;
  return [
    Plot.ruleX(rows, { x: 'threads', y1: 'least', y2: 'most', stroke: series.stroke, marker: 'tick' }),
    Plot.dot(rows, { x: 'threads', y: 'median', ...dotOf(series), r: rows.length > 16 ? 1.5 : 3.5, title }),
  ];
}

export function speedUpFigure(Plot: Plotting, { machine, settings, experiments }: Results): Figure {
  const servers = [
    'kilonova',
    ...new Set(experiments.flatMap(({ peers }) => peers.map(({ server }) => server))),
  ];
  const pointsOf = (it: Experiment, server: string): readonly Point[] =>
    server === servers[0] ? it.measurements : it.peers.filter((peer) => peer.server === server);
  const most = Math.max(...settings.threads);
  const values = experiments
    .flatMap((it) => [...it.measurements, ...it.peers])
    .flatMap(({ speedUp }) => [speedUp.least, speedUp.most]);
  const linear = most <= MOST_LINEAR_THREADS;
  const crowded = most > machine.cores;
  const x = linear
    ? { domain: [0.8, most + 0.2], ticks: settings.threads, tickFormat: 'd' }
    : doublings([1, most]);
  const y = linear
    ? { domain: [0, 1.05 * Math.max(most, ...values)], ticks: 5 }
    : doublings([most, ...values]);
  return {
    id: 'speed-up',
    title: 'Measured speed-up against threads',
    caption: `Throughput over that of kilonova on one thread in the same round. Points are medians of ${counted(settings.repeats, 'repeat')}, and bars reach from the least to the most.${linear ? '' : ' Both axes are logarithmic.'}`,
    legend: [
      ...servers.map((label, place) => ({ label, stroke: SERIES[place] })),
      ...(most > 1 ? [{ label: 'ideal', stroke: IDEAL }] : []),
      ...(crowded ? [{ label: `the machine's ${counted(machine.cores, 'core')}`, stroke: BOUND }] : []),
    ],
    mostColumns: 3,
    panelOf: (experiment) => ({
      x: { ...axis('Threads'), ...x },
      y: { ...axis('Speed-up (×)'), ...y, grid: true },
      marks: [
        ideal(Plot, most),
        crowded ? Plot.ruleX([machine.cores], BOUND) : null,
        ...servers.map((server, place) => {
          const points = pointsOf(experiment, server);
          const medians = points.map(({ threads, speedUp }) => [threads, speedUp.median]);
          return [
            Plot.line(medians, { stroke: SERIES[place].stroke }),
            pointMarks(Plot, points, SERIES[place]),
          ];
        }),
      ],
    }),
  };
}

export function predictionFigure(Plot: Plotting, { machine, experiments }: Results): Figure {
  const most = Math.max(...experiments[0].prediction.speedUps.map(({ cores }) => cores));
  const measuredOf = (it: Experiment) =>
    it.measurements.filter(({ threads }) => threads <= Math.min(most, machine.cores));
  const values = experiments.flatMap((it) => [
    ...measuredOf(it).flatMap(({ speedUp }) => [speedUp.least, speedUp.most]),
    ...it.prediction.speedUps.map(({ speedUp }) => speedUp),
  ]);
  const top = Math.min(most, 2 * Math.max(...values));
  return {
    id: 'prediction',
    title: `Predicted speed-up on up to ${most} cores`,
    caption: `The dashed curve is simulated from job graphs measured on one thread; only the points are measured. No count of cores can pass the limit that the critical path sets. Both axes are logarithmic.`,
    legend: [
      { label: 'predicted (simulation)', stroke: PREDICTED },
      { label: 'measured', stroke: { ...SERIES[0], strokeWidth: 0 } },
      { label: 'predicted limit', stroke: BOUND },
      { label: 'ideal', stroke: IDEAL },
    ],
    mostColumns: 3,
    remarkOn: ({ prediction }) => `; limit ${times(prediction.limit)}`,
    panelOf: (experiment) => ({
      x: { ...axis('Cores'), ...doublings([1, most]) },
      y: { ...axis('Predicted speed-up (×)'), ...doublings([top, ...values]), grid: true },
      marks: [
        ideal(Plot, top),
        Plot.ruleY(
          [experiment.prediction.limit].filter((limit) => limit <= top),
          BOUND,
        ),
        pointMarks(Plot, measuredOf(experiment), SERIES[0]),
        Plot.line(experiment.prediction.speedUps, { x: 'cores', y: 'speedUp', ...PREDICTED }),
      ],
    }),
  };
}
