/** Okabe and Ito's colours for the colour-blind. Shapes, dashes and hatching tell them apart in grey. */
import type { SymbolName } from '@observablehq/plot';
import { type Markup, markup } from '../markup.js';

export const INK = '#1a1a1a';
const [BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, YELLOW] = [
  '#0072b2',
  '#d55e00',
  '#009e73',
  '#e69f00',
  '#cc79a7',
  '#56b4e9',
  '#f0e442',
];

export interface Stroke {
  readonly stroke: string;
  readonly strokeWidth?: number;
  readonly strokeDasharray?: string;
  readonly symbol?: SymbolName;
}

export const SERIES: readonly Stroke[] = [
  { stroke: BLUE, symbol: 'circle' },
  { stroke: VERMILION, symbol: 'square' },
  { stroke: GREEN, symbol: 'triangle' },
  { stroke: PURPLE, symbol: 'diamond' },
  { stroke: ORANGE, symbol: 'star' },
  { stroke: SKY, symbol: 'cross' },
  { stroke: INK, symbol: 'wye' },
];
/** Open shapes, so that two series at one place both show. */
export const dotOf = ({ stroke, symbol }: Stroke) => ({
  stroke,
  symbol,
  strokeWidth: 1.4,
  r: 3.5,
  fill: symbol === 'circle' ? stroke : 'none',
});

export const IDEAL: Stroke = { stroke: '#888', strokeWidth: 1 };
export const BOUND: Stroke = { stroke: INK, strokeWidth: 1.2, strokeDasharray: '2 3' };
export const PREDICTED: Stroke = { stroke: VERMILION, strokeWidth: 1.8, strokeDasharray: '6 4' };

export interface Fill {
  readonly colour: string;
  /** The angle of its hatching, in degrees. */
  readonly hatch?: number;
}

export const DEF_FILLS: readonly Fill[] = [
  { colour: BLUE },
  { colour: ORANGE },
  { colour: GREEN, hatch: 90 },
  { colour: SKY, hatch: 65 },
];
export const FILLS = {
  working: DEF_FILLS[0],
  locks: { colour: INK },
  planning: { colour: YELLOW },
  commands: { colour: VERMILION, hatch: 45 },
  summing: { colour: PURPLE, hatch: -45 },
  spinning: { colour: SKY, hatch: -45 },
  other: { colour: '#fff' },
} satisfies Record<string, Fill>;

const patternId = (figure: string, { colour }: Fill) => `${figure}-${colour.slice(1)}`;

export const paintOf = (figure: string, fill: Fill): string =>
  fill.hatch === undefined ? fill.colour : `url(#${patternId(figure, fill)})`;

export const patternsOf = (figure: string, fills: readonly Fill[]): Markup[] =>
  fills.flatMap((fill) =>
    fill.hatch === undefined
      ? []
      : markup`<pattern id="${patternId(figure, fill)}" width="5" height="5" patternUnits="userSpaceOnUse" patternTransform="rotate(${fill.hatch})"><rect width="5" height="5" fill="${fill.colour}"/><rect width="1.2" height="5" fill="#fff"/></pattern>`,
  );
