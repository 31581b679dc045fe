/** The caller's side of a server or a render inside another program. */
import { Worker } from 'node:worker_threads';
import type { Booted } from '../live/serve.js';
import type { Rendered } from '../offline/progress.js';
import type { Options } from '../options.js';
import { WORKER_OPTIONS, entryPoint } from '../worker-options.js';
import type { Report, ThreadData } from './thread.js';

/** How long a program that exits waits for sound files to be completed. */
const EXIT_MILLISECONDS = 5000;

/** For each thread that still runs, what stops it and blocks until it has. One listener serves them all. */
const running = new Set<() => void>();
const stopAll = () => running.forEach((stopNow) => stopNow());

interface Launched {
  /** Settles once all of its threads have gone. */
  readonly ended: Promise<Rendered | undefined>;
  readonly stop: () => void;
}

export function launch(
  options: Options,
  print: (line: string) => void,
  onBooted?: (booted: Booted) => void,
): Launched {
  const workerData: ThreadData = { options, finished: new Int32Array(new SharedArrayBuffer(4)) };
  const worker = new Worker(entryPoint('./embedded/thread.js'), { ...WORKER_OPTIONS, workerData });
  const stop = () => worker.postMessage('stop');
  const stopNow = () => {
    stop();
    Atomics.wait(workerData.finished, 0, 0, EXIT_MILLISECONDS);
  };
  if (running.size === 0) process.on('exit', stopAll);
  running.add(stopNow);

  const outcome = new Promise<Rendered | undefined>((resolve, reject) => {
    worker.on('error', reject).on('exit', () => reject(new Error("the server's thread has ended")));
    worker.on('message', (report: Report) => {
      if (report.kind === 'printed') for (const line of report.text.split('\n')) print(line);
      else if (report.kind === 'booted') onBooted?.(report.booted);
      else if (report.kind === 'ended') resolve(report.rendered);
      else reject(report.error instanceof Error ? report.error : new Error(String(report.error)));
    });
  });
  const ended = outcome.finally(() => {
    running.delete(stopNow);
    if (running.size === 0) process.off('exit', stopAll);
    return worker.terminate();
  });
  return { ended, stop };
}
