// Hosted units are the only generated code that calls out, which must leave the JavaScript heap alone.
import { getHeapSpaceStatistics } from 'node:v8';
import t from 'tap';
import { serveInProcess } from '../server/in-process.js';
import { bundle, message } from '../support/score.js';
import { ar, synthDef } from '../support/synthdef.js';
import { STANDARD_FOLDER, needsHost } from './support.js';

const BLOCKS = 200;
const NTP_OFFSET = 2_208_988_800;

const youngBytes = () =>
  getHeapSpaceStatistics().find((space) => space.space_name === 'new_space')?.space_used_size ?? NaN;

t.setTimeout(300_000);

t.test(
  'starting, playing and ending allocate nothing',
  needsHost(`${STANDARD_FOLDER}/RFWUGens.so`),
  async (t) => {
    const { switchboard, engine, counts, play, takeReplies, receive } = await serveInProcess();
    const def = synthDef('delay', () =>
      ar('Out', 0, ar('SwitchDelay', ar('LFSaw', 300, 0), 1, 1, 0.001, 0.5, 0.01)),
    );
    receive(message('/d_recv', def));
    do {
      play(1);
      takeReplies();
      await new Promise(setImmediate);
    } while (switchboard.control.stages.pending > 0);

    let least = Infinity;
    // Code that V8 has not optimised yet boxes its doubles.
    for (let round = 0; round < 300 && least >= BLOCKS; round++) {
      for (let block = 0; block < BLOCKS; block++) {
        const time = switchboard.epoch + NTP_OFFSET + ((counts.blocks + block + 0.3) * 64) / 48000;
        receive(bundle(time, ['/g_freeAll', 0], ['/s_new', 'delay', -1]));
      }
      const [first, second] = [youngBytes(), youngBytes()];
      play(BLOCKS);
      least = Math.min(least, Math.abs(youngBytes() - second - (second - first)));
      takeReplies();
    }
    t.equal(engine.core.tree.synthCount, 1);
    t.ok(least < BLOCKS, `${BLOCKS} synths allocate ${least} bytes`);
  },
);
