// Offline, the thread that is told of a helper's death is the one that waits for its job.
import t from 'tap';
import { KILONOVA, render } from '../support/render.js';
import type { Command, ScoreEvent } from '../support/score.js';
import { ar, controls, synthDef } from '../support/synthdef.js';

t.setTimeout(300_000);

const voice = synthDef('voice', () => {
  const { freq } = controls({ freq: 100 });
  ar('Out', 0, ar('RLPF', ar('Saw', freq), 900, 1).mul(0.01));
});
const voices = Array.from({ length: 128 }, (_, i): Command => ['/s_new', 'voice', -1, 0, 1, 'freq', 100 + i]);
const events: ScoreEvent[] = [[0, ['/d_recv', voice], ['/p_new', 1, 0, 0], ...voices], [30]];

const [node, ...command] = KILONOVA;
const doomed = [node, '--import', new URL('assassin.js', import.meta.url).href, ...command];
const [whole, cut] = await Promise.all([
  render(KILONOVA, events, { threads: 1, channels: 1 }),
  render(doomed, events, { threads: 2, channels: 1 }),
]);
t.match(cut.printed, /A helper thread has stopped, and is replaced: .*out of memory/);
t.ok(Buffer.from(cut.channels[0].buffer).equals(Buffer.from(whole.channels[0].buffer)), 'no sample is lost');
