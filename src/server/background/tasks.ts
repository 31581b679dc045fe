import type { World } from '../../memory/world.js';
import { nativeTasks } from '../plugins/native-background.js';
import { NativeLibraries } from '../plugins/native-libraries.js';
import { Registry } from '../plugins/registry.js';
import { pluginTasks } from '../plugins/tasks.js';
import { bufferTasks } from './buffers.js';
import { defTasks } from './defs.js';
import { fileTasks } from './files.js';
import { type TaskRunner, runHere } from './task-runner.js';

export type FileRunner = TaskRunner<ReturnType<typeof fileTasks>>;

/** Runs a task away from the audio thread. */
export type Background = ReturnType<typeof runTasksHere>;

export function runTasksHere(world: World) {
  const plugins = new Registry();
  const libraries = new NativeLibraries(world);
  const compiling = {
    ...defTasks(world, plugins, libraries),
    ...nativeTasks(libraries),
    ...pluginTasks(world, plugins),
  };
  return runHere({ ...bufferTasks(world), ...compiling, ...fileTasks(world) });
}
