import { once } from 'node:events';
import { MessageChannel, type MessagePort, Worker } from 'node:worker_threads';
import type { SharedWorld } from '../threads.js';
import { WORKER_OPTIONS, entryPoint } from '../worker-options.js';

/** What the lookout's thread is told of a helper. */
export interface Watch extends SharedWorld {
  readonly thread: number;
  /** The helper holds its other end, which Node closes as the helper's thread ends. */
  readonly lifeline: MessagePort;
  /** To be closed once blocks can do without that helper. */
  readonly cleared: MessagePort;
}

/**
 * A thread that clears up after helpers that die. Only the control thread is told of a death, and offline that may
 * be within a block, waiting for the dead helper's job or for one of its locks. Control thread.
 */
export class Lookout {
  readonly #thread = new Worker(entryPoint('./offline/lookout-thread.js'), WORKER_OPTIONS);

  constructor() {
    // Neither it nor its ports may keep a program alive once the render is over.
    this.#thread.unref();
  }

  /** `lifeline` goes to the helper. Its successor must wait for `cleared`, or it would lose its own locks. */
  watch(world: SharedWorld, thread: number): { lifeline: MessagePort; cleared: Promise<unknown> } {
    const [life, clearing] = [new MessageChannel(), new MessageChannel()];
    const watch: Watch = { ...world, thread, lifeline: life.port2, cleared: clearing.port2 };
    this.#thread.postMessage(watch, [watch.lifeline, watch.cleared]);
    const cleared = once(
      clearing.port1.on('message', () => {}),
      'close',
    );
    clearing.port1.unref();
    return { lifeline: life.port1, cleared };
  }
}
