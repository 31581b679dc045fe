/** Starting the server's threads. Control thread. */
import type { MessagePort } from 'node:worker_threads';
import { Piscina } from 'piscina';
import type { Config } from '../memory/memory-map.js';
import type { World } from '../memory/world.js';
import type { Background, FileRunner } from './background/tasks.js';
import { messageOf } from './user-error.js';
import { WORKER_OPTIONS, entryPoint } from './worker-options.js';

/** What a thread makes its own `World` from. */
export interface SharedWorld {
  readonly config: Config;
  readonly memory: WebAssembly.Memory;
}

export interface HelperTask extends SharedWorld {
  readonly thread: number;
  readonly codePort: MessagePort;
  /** Real-time, or 0 for none. */
  readonly priority: number;
}

export const shared = ({ config, heap }: World): SharedWorld => ({ config, memory: heap.memory });

function pool(module: string, threads: number, workerData?: SharedWorld): Piscina {
  const filename = entryPoint(module).href;
  return new Piscina({
    ...WORKER_OPTIONS,
    filename,
    workerData,
    minThreads: threads,
    maxThreads: threads,
    recordTiming: false,
  });
}

/** Starts a helper for each port after the first. Blocks get by without them until they are ready. */
export function startHelpers(
  world: World,
  codePorts: readonly MessagePort[],
  priority: number,
  warn: (line: string) => void,
): void {
  if (codePorts.length < 2) return;
  const helpers = pool('./engine/helper-thread.js', codePorts.length - 1);
  const lost = (error: unknown) => warn(`A helper thread has stopped: ${messageOf(error)}`);
  helpers.on('error', lost);
  for (let thread = 1; thread < codePorts.length; thread++) {
    const task: HelperTask = { ...shared(world), thread, codePort: codePorts[thread], priority };
    // Piscina's type for the list is narrower than what it hands to postMessage.
    helpers.run(task, { transferList: [task.codePort] as never }).catch(lost);
  }
}

/** One thread, since slow commands keep their order, and the compiler lives on it. */
export function startBackground(world: World, onError: (error: Error) => void): Background {
  const background = pool('./background/thread.js', 1, shared(world)).on('error', onError);
  return ((...task: unknown[]) => background.run(task)) as Background;
}

/** A thread of its own, so that streams never wait for the compiler or for a long file. */
export function startDisk(world: World, onError: (error: Error) => void): FileRunner {
  const disk = pool('./background/disk-thread.js', 1, shared(world)).on('error', onError);
  return ((...task: unknown[]) => disk.run(task)) as FileRunner;
}
