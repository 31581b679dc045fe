/** Starts the thread that collects plug-ins' heaps, and replaces it if it dies. Control thread. */
import { Worker } from 'node:worker_threads';
import type { World } from '../../memory/world.js';
import { shared } from '../threads.js';
import { messageOf } from '../user-error.js';
import { WORKER_OPTIONS, entryPoint } from '../worker-options.js';

/** One that dies so often would only go on dying. */
const MOST_TRIES = 5;

/** Settles when the thread is ready, or has been given up. */
export function startCollector(world: World, warn: (line: string) => void, tries = 1): Promise<void> {
  return new Promise((settle) => {
    const entry = entryPoint('./background/collector-thread.js');
    const thread = new Worker(entry, { ...WORKER_OPTIONS, workerData: shared(world) });
    thread.once('message', () => {
      thread.unref();
      settle();
    });
    thread.once('error', (error) => {
      const outcome = tries < MOST_TRIES ? 'is replaced' : `is given up after ${tries} tries`;
      warn(`The collector thread has stopped, and ${outcome}: ${messageOf(error)}`);
      settle(tries < MOST_TRIES ? startCollector(world, warn, tries + 1) : undefined);
    });
  });
}
