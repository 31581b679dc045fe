// npm run graphs -- [FIRST_SEED] [COUNT]: renders random graphs with both servers, and traces what differs.
import { readSynthDefs, type UnitSpec } from '../../../src/dsp/synthdef.js';
import { KILONOVA, SCSYNTH } from '../../support/render.js';
import { difference } from '../harness/difference.js';
import { play, type Outcome } from '../harness/play.js';
import { prepare, type Prepared } from '../harness/prepare.js';
import type { Signal } from '../index.js';
import { randomGraph } from './random-graph.js';

const DEPTH_SHOWN = 3;

/** For each case, how it differs, if it does. */
async function differences(cases: Prepared[], copies: boolean) {
  const [theirs, ours] = await Promise.all([play(SCSYNTH, cases), play(KILONOVA, cases, copies)]);
  return cases.map((prepared) => {
    const { takes, error } = theirs.get(prepared) as Outcome;
    if (error !== undefined) return { summary: `scsynth fails: ${error}`, table: [] };
    return difference(prepared, takes[0].traces, ours.get(prepared) as Outcome);
  });
}

function describe(units: readonly UnitSpec[], index: number, depth: number): string {
  const { name, rate, special, inputs } = units[index];
  const title = `${index}:${name}${special ? `#${special}` : ''}.${rate[0]}`;
  if (depth === 0) return title;
  const shown = inputs.map((it) =>
    'unit' in it ? describe(units, it.unit, depth - 1) : +it.constant.toPrecision(4),
  );
  return `${title}(${shown.join(', ')})`;
}

const [firstSeed = 1000, count = 200] = process.argv.slice(2).map(Number);
const seeds = Array.from({ length: count }, (_, i) => firstSeed + i);
const found = await differences(
  seeds.map((seed) => prepare(randomGraph(seed))),
  true,
);
const failures = seeds.flatMap((seed, i) => (found[i] ? [{ seed, ...found[i], inner: [] as Signal[] }] : []));

// Listening to every signal finds the first that differs, unless the fault needs the graph's own fusion or packing.
const opened = failures.map(({ seed, inner }) => prepare(randomGraph(seed, inner)));
for (const [i, first] of (await differences(opened, false)).entries()) {
  const { seed, summary, inner } = failures[i];
  const signal = inner.at(Number(first?.summary.match(/^signal (\d+)/)?.[1] ?? Infinity));
  const source = signal
    ? [describe(readSynthDefs(opened[i].defs[0])[0].units, signal.unit, DEPTH_SHOWN)]
    : [];
  console.log([`FAIL graph ${seed}: ${summary}`, ...source, ...(first ?? failures[i]).table].join('\n    '));
}
console.log(`${count - failures.length} of ${count} graphs agree`);
if (failures.length > 0) process.exitCode = 1;
