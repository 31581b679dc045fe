/**
 * The entry point of a server or a render inside another program. This is its control thread, so that
 * the compiler's state, flush-to-zero, open files and every further thread end with it.
 */
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import type { Booted } from '../live/serve.js';
import { Log } from '../log.js';
import type { Rendered } from '../offline/progress.js';
import type { Options } from '../options.js';
import { UserError } from '../user-error.js';

export interface ThreadData {
  readonly options: Options;
  /** Becomes 1 once files and the device are closed. */
  readonly finished: Int32Array;
}

/** What the thread tells its owner. Any message from the owner asks it to stop. */
export type Report =
  | { readonly kind: 'printed'; readonly text: string }
  | { readonly kind: 'booted'; readonly booted: Booted }
  | { readonly kind: 'ended'; readonly rendered: Rendered | undefined }
  /** A text if the fault is in what was asked. */
  | { readonly kind: 'failed'; readonly error: unknown };

const { options, finished } = workerData as ThreadData;
const owner = parentPort as MessagePort;
const tell = (report: Report) => owner.postMessage(report);
const log = new Log(options.verbosity, (text) => tell({ kind: 'printed', text }));
const stop = new AbortController();
owner.on('message', () => stop.abort());

async function run(): Promise<Rendered | undefined> {
  if (options.render) {
    const { render } = await import('../offline/render.js');
    return render(options, options.render, { log, stop: stop.signal, drawsBar: false });
  }
  const { serve } = await import('../live/serve.js');
  await serve(options, log, stop.signal, (booted) => tell({ kind: 'booted', booted }));
}

void run()
  .then((rendered) => tell({ kind: 'ended', rendered }))
  .catch((error: unknown) =>
    tell({ kind: 'failed', error: error instanceof UserError ? error.message : error }),
  )
  .finally(() => {
    Atomics.store(finished, 0, 1);
    Atomics.notify(finished, 0);
  });
