// npm run bench -- [PART...] [WORKLOAD...] [--threads 1,2] [--runs 3]
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { collector } from './collector.js';
import { live } from './live.js';
import { offline } from './offline.js';
import { smallCosts } from './small-costs.js';
import type { Settings } from './support.js';

const PARTS: Record<string, (settings: Settings) => Promise<void>> = {
  offline,
  live,
  'small-costs': smallCosts,
  collector,
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { threads: { type: 'string', default: '1,2' }, runs: { type: 'string', default: '3' } },
});
const isPart = (word: string) => Object.hasOwn(PARTS, word);
const settings = {
  threads: values.threads.split(',').map(Number),
  runs: Number(values.runs),
  workloads: positionals.filter((word) => !isPart(word)),
};
if (![...settings.threads, settings.runs].every((count) => Number.isInteger(count) && count > 0))
  throw new Error('--threads and --runs take whole numbers above 0');

console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}`);
for (const name of positionals.some(isPart) ? positionals.filter(isPart) : Object.keys(PARTS)) {
  console.log(`\n## ${name}\n`);
  await PARTS[name](settings);
}
