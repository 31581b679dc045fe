/** The report as one HTML file, without scripts or anything to fetch. */
import type { Experiment, Results } from '../results.js';
import { criticalPathFigure, timeSharesFigure } from './figures/bars.js';
import { blockTimesFigure } from './figures/block-times.js';
import { type Figure, svgOf } from './figures/figure.js';
import { predictionFigure, speedUpFigure } from './figures/speed-up.js';
import { timelineFigure } from './figures/timeline.js';
import { findingsOf } from './findings.js';
import { type Markup, markup } from './markup.js';
import { METHOD, STYLE } from './page-text.js';
import {
  CHECKS,
  CRITICAL_PATH,
  MEASUREMENTS,
  PEERS,
  PREDICTIONS,
  TIME_SHARES,
  type Table,
} from './tables.js';
import { conditionsOf, rounded, setUpOf } from './words.js';

const list = (items: readonly string[]) => markup`<ul>${items.map((item) => markup`<li>${item}</li>`)}</ul>`;
const definitions = (entries: Iterable<readonly [string, string]>) =>
  markup`<dl>${[...entries].map(([term, text]) => markup`<dt>${term}</dt><dd>${text}</dd>`)}</dl>`;

function tableMarkup({ head, wordColumns, rowsOf }: Table, experiments: readonly Experiment[]): Markup {
  const kind = (column: number) => column < wordColumns && markup` class="words"`;
  const titles = head.map(
    (title, column) =>
      markup`<th${kind(column)}>${title.split('\n').map((line) => markup`<div>${line}</div>`)}</th>`,
  );
  const groups = experiments.map((experiment) => {
    const rows = rowsOf(experiment);
    const name = markup`<th class="words" scope="rowgroup" rowspan="${rows.length}">${experiment.workload}${rows.length > 1 ? markup`<br>` : ' '}<small>${conditionsOf(experiment)}</small></th>`;
    const cells = (row: string[]) => row.map((cell, column) => markup`<td${kind(column)}>${cell}</td>`);
    return (
      rows.length > 0 &&
      markup`<tbody>${rows.map((row, place) => markup`<tr>${place === 0 && name}${cells(row)}</tr>`)}</tbody>`
    );
  });
  return markup`<div class="rows"><table><thead><tr><th class="words">workload</th>${titles}</tr></thead>${groups}</table></div>`;
}

export async function htmlOf(results: Results): Promise<string> {
  const Plot = await import('@observablehq/plot');
  const { experiments, notes } = results;
  const setUp = setUpOf(results);
  let [figures, tables] = [0, 0];

  function figure(describe: (plot: typeof Plot, results: Results) => Figure): Markup {
    const it = describe(Plot, results);
    const svg = svgOf(Plot, it, results);
    const file = `data:image/svg+xml;base64,${Buffer.from(svg.source).toString('base64')}`;
    return markup`<figure id="${it.id}">${svg}<figcaption><b>Figure ${++figures}. ${it.title}.</b> ${it.caption}
<a download="${it.id}.svg" href="${file}">Save as SVG</a></figcaption></figure>`;
  }

  const table = (contents: Table, title: string, caption: string) =>
    experiments.some((it) => contents.rowsOf(it).length > 0) &&
    markup`<figure><figcaption><b>Table ${++tables}. ${title}.</b> ${caption}</figcaption>${tableMarkup(contents, experiments)}</figure>`;

  const deadlines = new Set(
    experiments.map((it) => `${rounded(it.deadlineMicroseconds)} µs for blocks of ${it.blockSize}`),
  );
  const workloads = new Map(
    experiments.map((it) => [
      it.workload,
      `${it.about}; ${Number(it.seconds.toFixed(2))} s of sound in each repeat`,
    ]),
  );

  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,"><title>How kilonova scales with threads</title>${STYLE}</head>
<body><header><h1>How kilonova scales with threads</h1><p>${setUp.Processor} · ${results.date.slice(0, 10)}</p></header>
<section id="findings"><h2>Findings</h2>${list(findingsOf(results))}</section>
${notes.length > 0 && markup`<section id="notes"><h2>Notes on this run</h2>${list(notes)}</section>`}
<section><h2>Workloads</h2>${definitions(workloads)}</section>
<section><h2>Measured speed</h2>
${figure(speedUpFigure)}
${table(MEASUREMENTS, 'Throughput, speed-up and block times', `Throughput and speed-up are medians, and the range is that of the speed-up over the repeats. The deadline is ${[...deadlines].join(', ')}. A count of voices marked ≥ was limited by nodes or memory, not by time.`)}
${table(PEERS, 'Peers', 'Speed-ups are over kilonova on one thread.')}
${figure(blockTimesFigure)}</section>
<section><h2>Inside a block</h2>
${figure(timeSharesFigure)}
${table(TIME_SHARES, "Shares of the threads' time", 'Other is time asleep, or passing jobs through the queues.')}
${figure(timelineFigure)}</section>
<section><h2>Prediction beyond this machine</h2>
${figure(predictionFigure)}
${table(PREDICTIONS, 'Predicted speed-up', 'Simulated, not measured.')}
${table(CHECKS, 'Check of the prediction', 'At each measured count of threads that had a core each. A positive error means that the prediction was too high.')}
${figure(criticalPathFigure)}
${table(CRITICAL_PATH, 'What lies on the critical path', 'With the IDs of the nodes that are on it for longest.')}</section>
<section id="method"><h2>Method</h2>${METHOD}</section>
<section id="set-up"><h2>Machine and settings</h2>${definitions(Object.entries(setUp))}</section>
</body></html>
`.source;
}
