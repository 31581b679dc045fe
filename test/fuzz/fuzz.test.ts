// The first seeds of each fuzzer. `npm run fuzz` goes on for longer.
import t from 'tap';
import { TARGETS, fuzz } from './targets.js';

/** How many rounds, and the outcome that shows input getting past the checks. */
const PLANS = {
  osc: [300, 'read'],
  synthdef: [80, 'ran'],
  score: [5, 'rendered'],
  'sound-files': [250, 'read'],
  commands: [20, 'answered'],
} as const;

/** Later seeds that reach what the first ones do not: an Ogg file of no channels, and one of a wild length. */
const REGRESSIONS = { 'sound-files': [5414, 7251] };

t.setTimeout(600_000);
for (const target of TARGETS) {
  await t.test(target, { timeout: 600_000 }, async (t) => {
    const [rounds, accepted] = PLANS[target];
    const counts = await fuzz(target, [...Array(rounds).keys(), ...(REGRESSIONS[target] ?? [])]);
    t.ok(counts[accepted] > 0 && counts.refused > 0, JSON.stringify(counts));
  });
}
