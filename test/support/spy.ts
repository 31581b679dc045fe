// Preloaded into every thread of a server. Whenever compiled code reaches one, it prints a `Report` of its heap.
import { writeSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { GCProfiler, getHeapStatistics } from 'node:v8';
import threads from 'node:worker_threads';

/** What has happened on a thread since its last report. */
export interface Report {
  thread: number;
  /** Whether the code that came is a def, or else word that one has gone. */
  installs: boolean;
  bytes: number;
  collections: { kind: string; microseconds: number }[];
}

const receive = threads.receiveMessageOnPort;
let profiler: GCProfiler | undefined;
let used = 0;

function report(installs: boolean): void {
  let bytes = getHeapStatistics().used_heap_size - used;
  const collections = (profiler?.stop().statistics ?? []).map(({ gcType, cost, beforeGC, afterGC }) => {
    bytes += beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize;
    return { kind: gcType, microseconds: cost };
  });
  const line: Report = { thread: threads.threadId, installs, bytes, collections };
  writeSync(1, `spy ${JSON.stringify(line)}\n`);
  profiler = new GCProfiler();
  profiler.start();
  used = getHeapStatistics().used_heap_size;
}

threads.receiveMessageOnPort = (port) => {
  const received = receive(port);
  if (received?.message?.kernels && 'entry' in received.message) report('module' in received.message);
  return received;
};
syncBuiltinESMExports();
