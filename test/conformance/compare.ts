// Renders cases with both servers, and shows where they differ.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { KILONOVA, SCSYNTH } from '../support/render.js';
import { difference, dump } from './harness/difference.js';
import { familyNames, loadFamily, readReferences } from './harness/families.js';
import { unfit } from './harness/judge.js';
import { play, type Outcome } from './harness/play.js';

const USAGE = `usage: npm run compare -- FAMILY [PATTERN] [--all] [--alone] [--dump FOLDER]
  PATTERN  a regular expression for the cases' names
  --all    show samples for every failing case, not just the first few
  --alone  leave out the copies in a parallel group
  --dump   write each case's signals from both servers to a .tsv file`;
const TABLES_SHOWN = 5;

const { values: flags, positionals } = parseArgs({
  options: { all: { type: 'boolean' }, alone: { type: 'boolean' }, dump: { type: 'string' } },
  allowPositionals: true,
});
const [family, pattern = ''] = positionals;
if (!familyNames().includes(family)) {
  console.log(`${USAGE}\nfamilies: ${familyNames().join(', ')}`);
  process.exit(2);
}

const cases = await loadFamily(family, new RegExp(pattern));
const [theirs, ours] = await Promise.all([play(SCSYNTH, cases), play(KILONOVA, cases, !flags.alone)]);
let failures = 0;
for (const [prepared, reference] of theirs) {
  const { name } = prepared.spec;
  const outcome = ours.get(prepared) as Outcome;
  const expected = reference.takes[0]?.traces;
  const flaw = unfit(prepared, reference);
  const found = flaw ? { summary: flaw, table: [] } : difference(prepared, expected, outcome);
  if (found) {
    const table = ++failures <= TABLES_SHOWN || flags.all ? found.table : [];
    console.log([`FAIL ${name}: ${found.summary}`, ...table].join('\n    '));
  }
  if (flags.dump && expected) {
    mkdirSync(flags.dump, { recursive: true });
    writeFileSync(join(flags.dump, `${name.replace(/[^\w.=-]+/g, '_')}.tsv`), dump(expected, outcome));
  }
}

console.log(`${family}: ${cases.length - failures} of ${cases.length} cases agree`);
const references = readReferences(family);
const unrecorded = cases.filter(({ spec, hash }) => references.get(spec.name)?.hash !== hash);
if (unrecorded.length > 0)
  console.log(`${unrecorded.length} have no current reference: npm run record ${family}`);
if (failures > 0 || cases.length === 0) process.exitCode = 1;
