/** The entry point of the collector thread. It posts one message when it is ready, and then never turns its event loop. */
import { parentPort, workerData } from 'node:worker_threads';
import { Collector } from '../../memory/collected/collector.js';
import { World } from '../../memory/world.js';
import type { SharedWorld } from '../threads.js';
import { lowerPriority } from './low-priority.js';

const { config, memory } = workerData as SharedWorld;
const collector = new Collector(new World(config, memory));
lowerPriority();
parentPort?.postMessage('ready');
for (;;) {
  collector.wait();
  collector.work();
}
