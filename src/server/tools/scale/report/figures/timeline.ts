/** One block's jobs on a timeline for each thread. */
import type { Block, Experiment, Results } from '../../results.js';
import { widestOf } from '../findings.js';
import { jobName, stagesOf, synthsStart, threadName } from '../spans.js';
import { STAGES, counted, printable, rounded } from '../words.js';
import { axis, thinned } from './axes.js';
import type { Figure, Plotting } from './figure.js';
import { DEF_FILLS, FILLS, type Fill, paintOf } from './styles.js';

const id = 'timeline';
const OTHER_DEFS: Fill = { colour: '#888', hatch: 0 };
const MOST_LABELS = 16;

/** Those that colour a job, by their shares of the blocks, the greatest first. */
function defsOf(blocks: readonly Block[]): string[] {
  const shares = new Map<string, number>();
  for (const { jobs, end } of blocks)
    for (const { def, microseconds } of jobs.flatMap(({ synths }) => synths.slice(0, 1)))
      shares.set(def, (shares.get(def) ?? 0) + microseconds / end);
  return [...shares].sort((a, b) => b[1] - a[1]).map(([def]) => def);
}

function spansOf(block: Block, defs: readonly string[]) {
  const stages = stagesOf(block).map((stage) => ({ ...stage, thread: 0, fill: FILLS[stage.kind] }));
  const jobs = block.jobs.flatMap((job) => {
    const fill = DEF_FILLS[defs.indexOf(job.synths[0]?.def)] ?? OTHER_DEFS;
    return [
      { ...job, end: synthsStart(job), name: STAGES.summing, fill: FILLS.summing },
      { ...job, start: synthsStart(job), name: jobName(job), fill },
    ];
  });
  return [...stages, ...jobs].filter(({ start, end }) => end > start);
}

export function timelineFigure(Plot: Plotting, { machine, experiments }: Results): Figure {
  const blockOf = (it: Experiment) => widestOf(it, machine.cores).typicalBlock;
  const { threads } = widestOf(experiments[0], machine.cores);
  const rows = [...Array(threads).keys()];
  const defs = defsOf(experiments.map(blockOf));
  return {
    id,
    title: `One block on ${counted(threads, 'thread')}`,
    caption: `A profiled block of median length. Each box is a job, coloured by its costliest def, or other work of the audio thread. In the gaps a thread runs no job. Each panel has its own time scale.`,
    legend: [
      ...defs.slice(0, DEF_FILLS.length).map((label, place) => ({ label, fill: DEF_FILLS[place] })),
      ...(defs.length > DEF_FILLS.length ? [{ label: 'other defs', fill: OTHER_DEFS }] : []),
      ...(['summing', 'planning', 'commands'] as const).map((kind) => ({
        label: STAGES[kind],
        fill: FILLS[kind],
      })),
    ],
    mostColumns: 1,
    remarkOn: (it) => `; block ${blockOf(it).index}, ${counted(blockOf(it).jobs.length, 'job')}`,
    panelOf(experiment) {
      const block = blockOf(experiment);
      const spans = spansOf(block, defs);
      return {
        height: 48 + threads * Math.max(5, Math.min(22, 240 / threads)),
        marginLeft: 66,
        x: { ...axis('Time from the start of the block (µs)'), domain: [0, block.end], grid: true },
        y: {
          type: 'band',
          domain: rows,
          label: null,
          ticks: thinned(rows, MOST_LABELS),
          tickFormat: threadName,
          tickSize: 0,
          round: false,
        },
        marks: [
          Plot.barX(spans, {
            x1: 'start',
            x2: 'end',
            y: 'thread',
            fill: spans.map(({ fill }) => paintOf(id, fill)),
            title: spans.map(({ name, start, end }) => printable(`${name}: ${rounded(end - start)} µs`)),
            stroke: '#000',
            strokeWidth: 0.5,
          }),
        ],
      };
    },
  };
}
