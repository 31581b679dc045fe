/** The texts of /g_dumpTree and /n_trace, from the arguments of a /g_queryTree.reply. */
import { formatNumber } from '../format.js';
import type { Value } from '../osc/encode.js';

interface Entry {
  readonly id: number;
  readonly depth: number;
  /** Groups have none. */
  readonly def?: string;
  readonly controls?: string;
}

function entriesOf(values: readonly Value[]): Entry[] {
  let at = 0;
  const number = () => Number(values[at++].value);
  const withControls = number() !== 0;
  const entries: Entry[] = [];
  /** For each group that is open, how many of its children are still to come. */
  const open: number[] = [];
  while (at < values.length) {
    while (open.at(-1) === 0) open.pop();
    const depth = open.length;
    if (depth > 0) open[depth - 1]--;
    const [id, children] = [number(), number()];
    if (children >= 0) {
      entries.push({ id, depth });
      open.push(children);
      continue;
    }
    const def = `${values[at++].value}`;
    let controls = '';
    for (let count = withControls ? number() : 0; count > 0; count--, at += 2) {
      const [label, { value }] = values.slice(at, at + 2);
      if (label.type === 's') controls += ` ${label.value}:`;
      controls += ` ${typeof value === 'string' ? value : formatNumber(value, 14)}`;
    }
    entries.push({ id, depth, def, controls });
  }
  return entries;
}

/** Deeper groups are drawn at this depth, or the text would grow with the square of it. */
const MOST_INDENTS = 100;

const heading = ({ id, def = 'group' }: Entry, depth: number) =>
  `${`${id}`.padStart(3 * depth + `${Math.abs(id)}`.length)} ${def}`;

export function treeText(values: readonly Value[]): string {
  const [top, ...entries] = entriesOf(values);
  const lines = entries.flatMap((entry) => {
    const depth = Math.min(entry.depth, MOST_INDENTS);
    return [heading(entry, depth), ...(entry.controls ? [`${'   '.repeat(depth)} ${entry.controls}`] : [])];
  });
  return [`NODE TREE Group ${top.id}`, ...lines].join('\n');
}

export function traceText(values: readonly Value[], units: number): string {
  const [top, ...entries] = entriesOf(values);
  if (top.def !== undefined)
    return `TRACE ${top.id}  ${top.def}    #units: ${units}\n ${top.controls}`.trimEnd();
  const children = entries.filter(({ depth }) => depth === 1);
  return [`TRACE Group ${top.id}`, ...children.map((entry) => heading(entry, 1))].join('\n');
}
