// npm run record [FAMILY...]: records the references from scsynth.
import { familyNames, loadFamily, writeReferences } from './harness/families.js';
import { record } from './harness/judge.js';

const asked = process.argv.slice(2);
for (const family of asked.length > 0 ? asked : familyNames()) {
  const cases = await loadFamily(family);
  const { references, problems } = await record(cases);
  for (const [name, problem] of problems)
    console.log(`REJECTED ${name}\n  ${problem.replaceAll('\n', '\n  ')}`);
  // Without a working scsynth, the old references are worth more than none.
  if (references.size > 0) writeReferences(family, references);
  console.log(`${family}: recorded ${references.size} of ${cases.length} cases`);
  if (problems.size > 0) process.exitCode = 1;
}
