/** The entry point of the disk thread. It leaves the compiler out, and so starts quickly. */
import { workerData } from 'piscina';
import { World } from '../../memory/world.js';
import type { SharedWorld } from '../threads.js';
import { fileTasks } from './files.js';
import { runHere } from './task-runner.js';

const { config, memory } = workerData as SharedWorld;
const run = runHere(fileTasks(new World(config, memory)));

export default (task: unknown[]): unknown => Reflect.apply(run, undefined, task);
