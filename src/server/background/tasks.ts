import type { World } from '../../memory/world.js';
import { bufferTasks } from './buffers.js';
import { defTasks } from './defs.js';

type Tasks = ReturnType<typeof bufferTasks> & ReturnType<typeof defTasks>;

/** Runs a task away from the audio thread. Arguments and results must survive `postMessage`. */
export type Background = <Name extends keyof Tasks>(
  name: Name,
  ...args: Parameters<Tasks[Name]>
) => Promise<Awaited<ReturnType<Tasks[Name]>>>;

/** Runs tasks on the calling thread. */
export function runTasksHere(world: World): Background {
  const tasks: Tasks = { ...bufferTasks(world), ...defTasks(world) };
  const run = async (name: keyof Tasks, ...args: unknown[]) =>
    (tasks[name] as (...args: unknown[]) => unknown)(...args);
  return run as Background;
}
