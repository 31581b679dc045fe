/** The entry point of the background thread. */
import { workerData } from 'piscina';
import { World } from '../../memory/world.js';
import type { SharedWorld } from '../threads.js';
import { runTasksHere } from './tasks.js';

const { config, memory } = workerData as SharedWorld;
const run = runTasksHere(new World(config, memory));

export default (task: unknown[]): unknown => Reflect.apply(run, undefined, task);
