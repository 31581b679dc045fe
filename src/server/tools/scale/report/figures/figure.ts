/** Lays out a figure: a legend over one panel for each experiment, in an SVG that stands alone. */
import type * as ObservablePlot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import type { Experiment, Results } from '../../results.js';
import { Markup, markup } from '../markup.js';
import { conditionsOf, setUpOf } from '../words.js';
import { FONT, fitted, widthOf } from './lettering.js';
import { type Fill, INK, type Stroke, dotOf, paintOf, patternsOf } from './styles.js';

/** The library has ES modules only, so it is loaded once and handed to each figure. */
export type Plotting = typeof ObservablePlot;

export type LegendEntry = { readonly label: string } & (
  { readonly stroke: Stroke } | { readonly fill: Fill }
);

export interface Figure {
  /** Names its file and its anchor. */
  readonly id: string;
  readonly title: string;
  readonly caption: string;
  readonly legend: readonly LegendEntry[];
  readonly mostColumns: number;
  /** Follows the experiment's conditions in the title of its panel. */
  remarkOn?(experiment: Experiment): string;
  panelOf(experiment: Experiment): ObservablePlot.PlotOptions;
}

const FULL_WIDTH = 840;
const LONE_PANEL_WIDTH = 560;
const PANEL_HEIGHT = 230;
const TITLE_HEIGHT = 36;
const LINE_HEIGHT = 20;
const MARGIN = 10;
const SWATCH_WIDTH = 26;
const LONGEST_LABEL = 220;
/** The size of plain letters that are as wide as a title's bold ones. */
const TITLE_FONT_WIDTH = 14.5;

function draw(Plot: Plotting, options: ObservablePlot.PlotOptions): Markup {
  // The library's types name the DOM's, which a server's code does not load.
  const { document } = parseHTML('<html></html>') as { document: unknown };
  const svg = Plot.plot({ document, color: { type: 'identity' }, ...options }) as {
    querySelector(selector: string): { remove(): void };
    setAttribute(name: string, value: string): void;
    outerHTML: string;
  };
  // Drawing programs and typesetters read attributes more reliably than a style sheet.
  svg.querySelector('style').remove();
  svg.setAttribute('font-family', FONT);
  svg.setAttribute('font-size', '11');
  svg.setAttribute('overflow', 'visible');
  return new Markup(svg.outerHTML);
}

function legendOf(Plot: Plotting, { id, legend }: Figure, width: number) {
  let [left, y] = [0, LINE_HEIGHT / 2];
  const marks = legend.flatMap((entry) => {
    const label = fitted(entry.label, 12, LONGEST_LABEL);
    const room = SWATCH_WIDTH + 22 + widthOf(label, 12);
    if (left + room > width) [left, y] = [0, y + LINE_HEIGHT];
    const [x1, x2] = [left, left + SWATCH_WIDTH];
    left += room;
    const text = Plot.text([[x2 + 6, y]], { text: [label], textAnchor: 'start', fontSize: 12 });
    if ('fill' in entry)
      return [
        Plot.rect([0], {
          x1,
          x2,
          y1: y - 6,
          y2: y + 6,
          fill: paintOf(id, entry.fill),
          stroke: INK,
          strokeWidth: 0.5,
        }),
        text,
      ];
    const { symbol, ...line } = entry.stroke;
    return [
      Plot.line(
        [
          [x1, y],
          [x2, y],
        ],
        line,
      ),
      symbol && Plot.dot([[(x1 + x2) / 2, y]], dotOf(entry.stroke)),
      text,
    ];
  });
  const height = y + LINE_HEIGHT / 2;
  const pixels = { type: 'identity', axis: null } as const;
  return { height, drawing: draw(Plot, { width, height, margin: 0, x: pixels, y: pixels, marks }) };
}

export function svgOf(Plot: Plotting, figure: Figure, results: Results): Markup {
  const { experiments } = results;
  const columns = Math.min(figure.mostColumns, experiments.length === 4 ? 2 : experiments.length);
  const fullWidth = columns === 1 && figure.mostColumns > 1 ? LONE_PANEL_WIDTH : FULL_WIDTH;
  const width = fullWidth / columns;
  const legend = legendOf(Plot, figure, fullWidth);
  const options = experiments.map((it) => ({
    width,
    height: PANEL_HEIGHT,
    marginTop: 8,
    marginRight: 22,
    marginBottom: 40,
    marginLeft: 54,
    ...figure.panelOf(it),
  }));
  const pitch = TITLE_HEIGHT + MARGIN + Math.max(...options.map(({ height }) => height));

  const panels = experiments.map((experiment, place) => {
    const [x, y] = [width * (place % columns), legend.height + pitch * Math.floor(place / columns)];
    const title = `${place < 26 && experiments.length > 1 ? `(${String.fromCharCode(97 + place)}) ` : ''}${experiment.workload}`;
    return markup`<g class="panel" transform="translate(${x} ${y})">
<text y="19" font-size="12.5" font-weight="bold">${fitted(title, TITLE_FONT_WIDTH, width - MARGIN)}</text>
<text y="33" font-size="11" fill="#555">${conditionsOf(experiment)}${figure.remarkOn?.(experiment) ?? ''}</text>
<g transform="translate(0 ${TITLE_HEIGHT})">${draw(Plot, options[place])}</g></g>`;
  });
  const [right, bottom] = [fullWidth, legend.height + pitch * Math.ceil(experiments.length / columns)].map(
    (it) => it + 2 * MARGIN,
  );
  const setUp = Object.entries(setUpOf(results)).map((entry) => entry.join(': '));
  // Its own white ground keeps it readable on a dark page.
  return markup`<svg xmlns="http://www.w3.org/2000/svg" width="${right}" height="${bottom}" viewBox="0 0 ${right} ${bottom}" role="img" aria-label="${figure.title}" font-family="${FONT}" color="${INK}" fill="${INK}">
<desc>${figure.title}. ${figure.caption} ${setUp.join('. ')}</desc>
<defs>${patternsOf(
    figure.id,
    figure.legend.flatMap((entry) => ('fill' in entry ? [entry.fill] : [])),
  )}</defs>
<rect width="${right}" height="${bottom}" fill="#fff"/>
<g transform="translate(${MARGIN} ${MARGIN})"><g class="legend">${legend.drawing}</g>${panels}</g></svg>`;
}
