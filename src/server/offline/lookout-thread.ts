/** The entry point of the lookout: see lookout.ts. It sleeps until a helper has gone. */
import { parentPort } from 'node:worker_threads';
import { clearUpAfter } from '../engine/lost-helper.js';
import type { Watch } from './lookout.js';

parentPort?.on('message', ({ config, memory, thread, lifeline, cleared }: Watch) => {
  lifeline.once('close', () => {
    clearUpAfter({ config, memory }, thread);
    cleared.close();
  });
  // Only a port that is listened to hears of its closing.
  lifeline.on('message', () => {});
});
