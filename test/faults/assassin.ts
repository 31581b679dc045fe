// Preloaded into a render, this makes its first helpers die inside a job, while the main thread waits for it.
import { syncBuiltinESMExports } from 'node:module';
import threads from 'node:worker_threads';

const DOOMED = 2;

if (threads.isMainThread) {
  const deaths = new Int32Array(new SharedArrayBuffer(4));
  threads.setEnvironmentData('deaths', deaths);
  threads.Worker = class extends threads.Worker {
    constructor(entry, options) {
      const resourceLimits = { maxOldGenerationSizeMb: 24, maxYoungGenerationSizeMb: 2 };
      super(entry, { ...options, resourceLimits, execArgv: ['--import', import.meta.url] });
    }
  };
  syncBuiltinESMExports();
} else {
  const deaths = threads.getEnvironmentData('deaths') as Int32Array;
  const { Instance } = WebAssembly;
  const fillHeap = () => {
    // Node 26 cannot stop a loop that only calls `new Array`.
    for (const ballast: object[] = []; ;) ballast.push(Array.from({ length: 1000 }));
  };
  Object.assign(WebAssembly, {
    Instance: function (module, imports) {
      const exports = { ...new Instance(module, imports).exports };
      if (exports.runJob && deaths[0] < DOOMED)
        exports.runJob = () => (Atomics.add(deaths, 0, 1), fillHeap());
      return { exports };
    },
  });
}
