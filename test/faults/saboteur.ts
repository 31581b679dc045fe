// Preloaded into a server, this holds its threads and kills them when a test asks over loopback.
import { createServer } from 'node:http';
import { syncBuiltinESMExports } from 'node:module';
import type { AddressInfo } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import threads from 'node:worker_threads';
import { Buffer, Globals, Thread } from '../../src/memory/records.js';
import { World } from '../../src/memory/world.js';

const WRITER = -(2 ** 30);
const workers = new Map<threads.Worker, string>();
let world: World;

threads.Worker = class extends threads.Worker {
  constructor(entry, options) {
    super(entry, options);
    workers.set(this, String(entry));
    this.on('exit', () => workers.delete(this));
    const { config, memory } = options?.workerData ?? {};
    if (memory) world ??= new World(config, memory);
  }

  /** Piscina names a thread's module in its first message. */
  override postMessage(message, transferList) {
    if (message?.filename) workers.set(this, message.filename);
    super.postMessage(message, transferList);
  }
};
syncBuiltinESMExports();

async function kill(module: string) {
  const doomed = [...workers].filter(([, entry]) => entry.endsWith(`/${module}.js`));
  await Promise.all(doomed.map(([worker]) => worker.terminate()));
  return doomed.length;
}

const lockOf = (buffer: string) =>
  (world.map.buffers + Number(buffer) * Buffer.bytes + Buffer.lock.offset) >> 2;
const block = () => world.heap.get(world.map.globals, Globals.block);

const actions = {
  kill,

  /** The block in which the helper last ran a job. */
  helperBlock: () => world.heap.get(world.map.thread(1), Thread.eventsBlock),

  /** Keeps a buffer locked until the helper waits for it while it holds another lock, and kills it there. */
  async killHelperWaitingFor(buffer: string) {
    const { heap, map } = world;
    const lock = lockOf(buffer);
    for (let killed = 0; killed === 0; await delay(3)) {
      if (Atomics.compareExchange(heap.i32, lock, 0, WRITER) !== 0) continue;
      await delay(50);
      if (heap.i32[(map.thread(1) + map.perThread.heldLocks) >> 2] > 0) killed = await kill('helper-thread');
      Atomics.sub(heap.i32, lock, WRITER);
    }
  },

  /** Keeps a buffer locked for a while, and tells whether that held up the blocks. */
  async holdLock(buffer: string) {
    const { i32 } = world.heap;
    while (Atomics.compareExchange(i32, lockOf(buffer), 0, WRITER) !== 0) await delay(1);
    const before = block();
    await delay(30);
    const blocks = block() - before;
    Atomics.sub(i32, lockOf(buffer), WRITER);
    return Number(blocks <= 1);
  },

  /** How many blocks end during one full collection of a large heap. */
  collect() {
    setFlagsFromString('--expose-gc');
    const gc = runInNewContext('gc');
    const ballast = Array.from({ length: 500_000 }, (_, i) => ({ i }));
    const before = block();
    gc();
    return ballast.length && block() - before;
  },

  /** Leaves the compiler's tables locked, as a compiler would that died while it wrote one. */
  killCompiler() {
    world.heap.i32[world.map.statics.start >> 2] = 1;
    return kill('thread');
  },
};

const listener = createServer(async (request, response) => {
  const [name, argument] = String(request.url).slice(1).split(':');
  response.end(String(await actions[name](argument)));
});
listener.listen(0, '127.0.0.1', () => console.log(`saboteur ${(listener.address() as AddressInfo).port}`));
