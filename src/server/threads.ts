/** Starting the server's threads. Control thread. */
import type { MessagePort } from 'node:worker_threads';
import { Piscina } from 'piscina';
import type { Config } from '../memory/memory-map.js';
import { unlockStatics } from '../memory/statics.js';
import type { World } from '../memory/world.js';
import type { Background, FileRunner } from './background/tasks.js';
import type { Controller } from './control/controller.js';
import { clearUpAfter } from './engine/lost-helper.js';
import type { Log } from './log.js';
import { Lookout } from './offline/lookout.js';
import { messageOf } from './user-error.js';
import { WORKER_OPTIONS, entryPoint } from './worker-options.js';

/** A helper that dies so often in a row, each time so soon, would only go on dying. */
const MOST_EARLY_DEATHS = 5;
const EARLY_MILLISECONDS = 10_000;

/** What a thread makes its own `World` from. */
export interface SharedWorld {
  readonly config: Config;
  readonly memory: WebAssembly.Memory;
}

export interface HelperTask extends SharedWorld {
  readonly thread: number;
  readonly codePort: MessagePort;
  /** How many of the messages of code sent so far were left out of its port. */
  readonly missedCode: number;
  /** Real-time, or 0 for none. */
  readonly priority: number;
  /** Offline: closes when the helper has gone. */
  readonly lifeline: MessagePort | undefined;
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

interface HelperPool {
  readonly workers: Piscina;
  readonly lookout: Lookout | undefined;
}

/**
 * Starts the threads that `startHelpers` puts to work. Do it early: once the compiler has changed V8's flags,
 * a new thread cannot use ready bytecode, not even Node's own, and takes three times as long to start.
 */
export function helperPool(threads: number, offline = true): HelperPool | undefined {
  if (threads === 1) return undefined;
  // Only a thread without a task fails this way, and the pool replaces it.
  const workers = pool('./engine/helper-thread.js', threads - 1).on('error', () => {});
  return { workers, lookout: offline ? new Lookout() : undefined };
}

/** Starts a helper for each port after the first, and replaces any that dies. Blocks get by without them meanwhile. */
export function startHelpers(
  { world, code, log }: Controller,
  priority: number,
  helpers = helperPool(code.ports.length, world.config.offline ?? false),
): void {
  if (!helpers) return;
  const start = (thread: number, feed: Pick<HelperTask, 'codePort' | 'missedCode'>, earlyDeaths: number) => {
    const watch = helpers.lookout?.watch(shared(world), thread);
    const task: HelperTask = { ...shared(world), ...feed, thread, priority, lifeline: watch?.lifeline };
    const began = performance.now();
    // Piscina's type for the list is narrower than what it hands to postMessage.
    const transferList = [task.codePort, ...(watch ? [watch.lifeline] : [])] as never;
    helpers.workers.run(task, { transferList }).catch(async (error) => {
      if (watch) await watch.cleared;
      else clearUpAfter(shared(world), thread);
      const deaths = performance.now() - began < EARLY_MILLISECONDS ? earlyDeaths + 1 : 0;
      const replaced = deaths < MOST_EARLY_DEATHS;
      const outcome = replaced ? 'is replaced' : `is given up after ${deaths} tries`;
      log.warn(`A helper thread has stopped, and ${outcome}: ${messageOf(error)}`);
      if (replaced) start(thread, code.reopen(thread), deaths);
    });
  };
  for (let thread = 1; thread < code.ports.length; thread++)
    start(thread, { codePort: code.ports[thread], missedCode: 0 }, 0);
}

/** If the thread dies, its task fails, `onLost` hears of it, and the pool starts another. */
function startWorker(module: string, world: World, onLost: (reason: string) => void) {
  const workers = pool(module, 1, shared(world));
  let lastError: Error | undefined;
  workers.on('error', (error: Error) => (lastError = error));
  workers.on('workerDestroy', () =>
    // The error, if there is one, comes just after this event.
    queueMicrotask(() => {
      onLost(lastError ? `: ${messageOf(lastError)}` : '');
      lastError = undefined;
    }),
  );
  return (...task: unknown[]) => workers.run(task);
}

/** One thread, since slow commands keep their order, and the compiler lives on it. */
export function startBackground(world: World, log: Log): Background {
  return startWorker('./background/thread.js', world, (reason) => {
    unlockStatics(world);
    log.warn(`The background thread has stopped, and is replaced${reason}`);
  }) as Background;
}

/** A thread of its own, so that streams never wait for the compiler or for a long file. */
export function startDisk({ world, log, disk }: Controller): FileRunner {
  return startWorker('./background/disk-thread.js', world, (reason) => {
    log.warn(`The disk thread has stopped, and is replaced${reason}`);
    disk.filesLost();
  }) as FileRunner;
}
