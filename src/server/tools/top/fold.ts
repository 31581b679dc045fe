import { Kind, type NodeLoad } from './snapshot.js';

/** A group with all beneath it, or a run of like synths. */
export interface Row {
  readonly first: NodeLoad;
  readonly depth: number;
  readonly children: Row[];
  synths: number;
  running: number;
  measured: number;
  parallel: number;
  load: number;
}

/** A group with more rows than this has one row for each def, wherever in the group its synths stand. */
const MOST_RUNS = 16;

function add(sum: Row, part: Row): void {
  for (const key of ['synths', 'running', 'measured', 'parallel', 'load'] as const) sum[key] += part[key];
}

function rowOf(node: NodeLoad, depth: number): Row {
  const synths = node.kind === Kind.synth ? 1 : 0;
  const running = node.running ? synths : 0;
  const measured = node.load >= 0 ? running : 0;
  const [parallel, load] = [node.parallel ? 1 : 0, Math.max(0, node.load)];
  return { first: node, depth, children: [], synths, running, measured, parallel, load };
}

/** Joins the synths of one def: neighbours only, or all of them. */
function joinLike(siblings: readonly Row[], neighboursOnly: boolean): Row[] {
  const rows: Row[] = [];
  const byDef = new Map<string, Row>();
  for (const row of siblings) {
    const isSynth = row.first.kind === Kind.synth;
    const like = isSynth ? byDef.get(row.first.def) : undefined;
    if (like && (!neighboursOnly || like === rows.at(-1))) add(like, row);
    else {
      rows.push(row);
      if (isSynth) byDef.set(row.first.def, row);
    }
  }
  return rows;
}

/** The rows of the tree, from the top. Nothing recurses, since groups may nest thousands deep. */
export function fold([top, ...nodes]: readonly NodeLoad[]): Row[] {
  if (!top) return [];
  const root = rowOf(top, 0);
  const groups = new Map([[top.id, root]]);
  for (const node of nodes) {
    // A group that was made between two pages may have been missed.
    const parent = groups.get(node.parent) ?? root;
    const row = rowOf(node, parent.depth + 1);
    parent.children.push(row);
    if (node.kind !== Kind.synth) groups.set(node.id, row);
  }
  for (const group of [...groups.values()].reverse()) for (const child of group.children) add(group, child);

  const rows: Row[] = [];
  const toCome = [root];
  for (let row = toCome.pop(); row; row = toCome.pop()) {
    rows.push(row);
    const runs = joinLike(row.children, true);
    for (const child of (runs.length > MOST_RUNS ? joinLike(runs, false) : runs).reverse())
      toCome.push(child);
  }
  return rows;
}
