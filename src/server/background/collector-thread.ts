/** The entry point of the collector thread. It posts one message when it is ready, and then never turns its event loop. */
import { constants, getPriority, setPriority } from 'node:os';
import { parentPort, workerData } from 'node:worker_threads';
import { Collector } from '../../memory/collected/collector.js';
import { World } from '../../memory/world.js';
import type { SharedWorld } from '../threads.js';

/** Much lower, and a busy machine would leave it too little time to keep up. */
const NICER_BY = 5;

const { config, memory } = workerData as SharedWorld;
const collector = new Collector(new World(config, memory));
// Elsewhere this would lower the whole process, and not just the calling thread.
if (process.platform === 'linux')
  setPriority(Math.min(getPriority() + NICER_BY, constants.priority.PRIORITY_LOW));
parentPort?.postMessage('ready');
for (;;) {
  collector.wait();
  collector.work();
}
