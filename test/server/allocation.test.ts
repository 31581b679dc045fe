// Runs the control thread's code and the engine on one thread, and weighs the heap around the engine's part.
import { getHeapSpaceStatistics } from 'node:v8';
import t from 'tap';
import { bundle, float, message } from '../support/score.js';
import { click, writer } from './fixtures.js';
import { serveInProcess } from './in-process.js';

const BLOCKS = 200;

const { switchboard, counts, play, takeReplies, receive } = await serveInProcess();
const youngBytes = () =>
  getHeapSpaceStatistics().find((space) => space.space_name === 'new_space')?.space_used_size ?? NaN;

receive(bundle('now', ['/notify', 1], ['/d_recv', click], ['/d_recv', writer()], ['/b_alloc', 0, 8]));
receive(message('/p_new', 1));
do {
  play(1);
  takeReplies();
  await new Promise(setImmediate);
} while (switchboard.control.stages.pending > 0);
// Enough in an ordinary group to be sorted into phases at every new plan.
for (let bus = 0; bus < 200; bus++) receive(message('/s_new', 'writer', -1, 1, 0, 'bus', bus));

/** Schedules a bundle of many commands for each block, and returns the bytes that playing them allocates. */
function round(): number {
  for (let block = 0; block < BLOCKS; block++) {
    const time = switchboard.epoch + 2_208_988_800 + ((counts.blocks + block + 0.3) * 64) / 48000;
    const packet = bundle(
      time,
      ['/s_new', 'click', 1000 + block, 0, 1],
      ['/s_new', 'writer', 2, 1, 1, 'value', float(-0.5), 'row', [1, 'c3']],
      ['/n_set', 1, 'value', float(block / 7)],
      ['/n_mapn', 2, 'row', 4, 2],
      ['/s_getn', 2, 0, 5],
      ['/g_queryTree', 1, 1],
      ['/n_free', 2, 3],
      ['/c_setn', 0, 2, 1, float(-2.5)],
      ['/b_getn', 0, 0, 8],
      ['/b_query', 0],
      // Every other block has a new plan, and the rest a patched one.
      block % 2 ? ['/g_head', 0, 1] : ['/s_new', 'click', -1, 0, 0],
      ['/status'],
    );
    receive(packet);
  }
  const [first, second] = [youngBytes(), youngBytes()];
  play(BLOCKS + 10);
  const bytes = youngBytes() - second - (second - first);
  takeReplies();
  return bytes;
}

// Code that V8 has not optimised yet boxes its doubles, so only the steady state can be free of allocation.
let [least, rounds] = [Infinity, 0];
for (; rounds < 300 && least >= BLOCKS; rounds++) least = Math.min(least, Math.abs(round()));
t.ok(least < BLOCKS, `${BLOCKS} blocks of commands allocate ${least} bytes, after ${rounds} rounds`);
t.ok(counts.replies > 10 * BLOCKS * rounds, 'and they were answered');
