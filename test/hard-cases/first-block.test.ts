import t from 'tap';
import { bundle } from '../support/score.js';
import { steppedServer } from '../support/stepped-server.js';
import { ar, controls, synthDef } from '../support/synthdef.js';

await t.test(
  'a synth that is paused and moved in the bundle that makes it starts when it first runs',
  async (t) => {
    const { run, engine, listeners } = await steppedServer();
    const count = () =>
      ar('Out', 0, ar('DelayN', ar('Phasor', 0, 1, controls({ from: 0 }).from, 1e6, 0), 1 / 128, 1 / 128));
    await run(['/d_recv', synthDef('count', count)]);
    await run(
      bundle(
        'now',
        ['/p_new', 1],
        ['/s_new', 'count', 2, 0, 0, 'from', 10],
        ['/n_run', 2, 0],
        ['/g_head', 1, 2],
      ),
    );
    await run();

    const heard = new Float32Array(8 * 64);
    let blocks = 0;
    listeners.push(() => engine.readOutput(0, heard, 64 * blocks++, 1));
    await run(['/n_run', 2, 1]);
    while (blocks < 8) await run();
    const delay = 48000 / 128;
    t.same(
      heard,
      heard.map((_, i) => (i < delay ? 0 : 10 + i - delay)),
    );
  },
);
