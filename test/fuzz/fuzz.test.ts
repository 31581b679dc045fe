// The first seeds of each fuzzer. `npm run fuzz` goes on for longer.
import t from 'tap';
import { TARGETS, fuzz } from './targets.js';

/** How many rounds, and the outcome that shows input getting past the checks. */
const PLANS = {
  osc: [300, 'read'],
  synthdef: [100, 'ran'],
  score: [5, 'rendered'],
  'sound-files': [400, 'read'],
  commands: [30, 'answered'],
} as const;

t.setTimeout(600_000);
for (const target of TARGETS) {
  await t.test(target, { timeout: 600_000 }, async (t) => {
    const [rounds, accepted] = PLANS[target];
    const counts = await fuzz(target, Array(rounds).keys());
    t.ok(counts[accepted] > 0 && counts.refused > 0, JSON.stringify(counts));
  });
}
