import type { World } from '../../memory/world.js';
import { bufferTasks } from './buffers.js';
import { defTasks } from './defs.js';
import { fileTasks } from './files.js';
import { type TaskRunner, runHere } from './runner.js';

export type FileRunner = TaskRunner<ReturnType<typeof fileTasks>>;

/** Runs a task away from the audio thread. */
export type Background = ReturnType<typeof runTasksHere>;

export const runTasksHere = (world: World) =>
  runHere({ ...bufferTasks(world), ...defTasks(world), ...fileTasks(world) });
