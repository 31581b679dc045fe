// Plays every case with kilonova, against the recorded references. Arguments choose families.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import t from 'tap';
import { isScsynth, KILONOVA } from '../support/render.js';
import { familyNames, loadFamily, readReferences } from './harness/families.js';
import { judge } from './harness/judge.js';
import { type Outcome, intoBatches, play } from './harness/play.js';
import type { Prepared } from './harness/prepare.js';

/** These make no sound. What they send is compared with a running scsynth's in another test. */
const TESTED_ELSEWHERE = {
  '../server/unit-messages.test.js': ['Poll', 'SendPeakRMS', 'SendReply', 'SendTrig'],
  '../sclang/scope.test.js': ['ScopeOut2'],
};
const FAILURES_SHOWN = 20;
const asked = process.argv.slice(2);
const covered = new Set<string>();

t.setTimeout(900_000);

const families = await Promise.all(
  (asked.length > 0 ? asked : familyNames()).map(async (family) => ({
    family,
    cases: await loadFamily(family),
    references: readReferences(family),
    failures: [] as string[],
  })),
);
const familyOf = new Map(families.flatMap((it) => it.cases.map((prepared) => [prepared, it] as const)));

function check(prepared: Prepared, outcome: Outcome): void {
  const { family, references, failures } = familyOf.get(prepared) as (typeof families)[number];
  const { spec, hash, defs } = prepared;
  const reference = references.get(spec.name);
  references.delete(spec.name);
  const problem =
    reference?.hash === hash
      ? judge(prepared, outcome, reference.fingerprints)
      : `the reference is ${reference ? 'stale' : 'missing'}: npm run record ${family}`;
  if (problem) failures.push(`${spec.name}: ${problem}`);
  // A def spells the name of each of its units behind the name's length.
  const isUsed = (word: string) => defs.some((def) => def.includes(String.fromCharCode(word.length) + word));
  for (const word of spec.name.split(/\W+/).filter(isUsed)) covered.add(word);
}

// Families share renders, since each starts with a cold compiler. The sound of them all would fill gigabytes,
// so each render is judged as it ends.
await Promise.all(
  intoBatches([...familyOf.keys()]).map(async (batch) => {
    for (const [prepared, outcome] of await play(KILONOVA, batch, true)) check(prepared, outcome);
  }),
);

for (const { family, cases, references, failures } of families) {
  for (const name of references.keys())
    failures.push(`${name}: no such case any more: npm run record ${family}`);
  t.equal(failures.length, 0, `${family}: ${cases.length} cases agree with scsynth`, {
    failures: failures.slice(0, FAILURES_SHOWN),
    details: `npm run compare -- ${family}`,
  });
}

if (asked.length === 0) {
  t.test('every UGen has a case', { skip: isScsynth(KILONOVA) && 'needs kilonova' }, async (t) => {
    const [program, ...args] = KILONOVA;
    const ugens = execFileSync(program, [...args, 'ugens'], { encoding: 'utf8' }).match(/^\w+/gm) ?? [];
    for (const [path, names] of Object.entries(TESTED_ELSEWHERE)) {
      const source = readFileSync(new URL(path, import.meta.url), 'utf8');
      for (const name of names) if (source.includes(name)) covered.add(name);
    }
    t.ok(ugens.length > 0, 'UGens are listed');
    t.same(
      ugens.filter((name) => !covered.has(name)),
      [],
      'each is named and used by a case',
    );
  });
}
