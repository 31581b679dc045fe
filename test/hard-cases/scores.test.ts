// Scores that would take a render more memory or time than their size suggests.
import t from 'tap';
import { LIMITS, beyond } from '../../src/limits.js';
import { steady } from '../server/fixtures.js';
import { KILONOVA, render } from '../support/render.js';
import { bundle, int32, message, sized } from '../support/score.js';

await t.test('completion messages nest deeply, and too many bundles lie inside one', async (t) => {
  const innermost = message('/s_new', 'steady', 1);
  const head = message('/b_close', 0, Buffer.alloc(0)).subarray(0, -4);
  const depth = 20_000;
  const levels = Array.from({ length: depth }, (_, i) => [
    head,
    int32((depth - 1 - i) * (head.length + 4) + innermost.length),
  ]);
  const nest = Buffer.concat([...levels.flat(), innermost]);
  const later = Array.from({ length: LIMITS.waitingBundles.most + 1 }, (_, i) =>
    sized(bundle(0.01 + i / 1e6)),
  );
  const packets = [bundle(0, ['/d_recv', steady], nest), Buffer.concat([bundle(0), ...later])];
  const { channels, printed } = await render(KILONOVA, Buffer.concat(packets.map(sized)), { threads: 1 });
  t.equal(channels[0].at(-1), 1);
  t.match(printed, beyond(LIMITS.waitingBundles));
});
