// What the tests of this folder run on other threads. See `onThread`.
import { parentPort, workerData } from 'node:worker_threads';
import { ReadyQueue } from '../../src/atomics-sync/ready-queue.js';
import { Ring } from '../../src/atomics-sync/ring.js';
import { WakeUp } from '../../src/atomics-sync/wake-up.js';
import { World } from '../../src/memory/world.js';
import { serveBlocks } from '../../src/pgroup/scheduling.js';
import { Executor } from '../../src/scheduler/executor.js';
import { Random } from '../support/random.js';
import { Mixer, Stamper } from './runners.js';

const pause = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 0.01);

const functions = {
  produce(words, capacity, seed, records) {
    const ring = new Ring(words, 0, capacity);
    const random = new Random(seed);
    for (let record = 0; record < records; record++) {
      const length = random.int(ring.maxRecordWords + 1);
      let at;
      while ((at = ring.reserve(Math.min(length + (record % 3), ring.maxRecordWords))) < 0) pause();
      for (let i = 0; i < length; i++) words[at + i] = random.bits();
      ring.commit(length);
    }
  },

  /** Takes tokens and puts them back, counting each visit with a plain addition. */
  circulate(words, visits, turns) {
    const queue = new ReadyQueue(words, 0, visits.length);
    for (let turn = 0; turn < turns; turn++) {
      let token;
      while ((token = queue.pop()) < 0) pause();
      visits[token]++;
      queue.push(token);
    }
  },

  /** Players count up in turn. One lost wake-up would stop them for ever. */
  takeTurns(words, counter, player, players, turns) {
    const wakeUp = new WakeUp(words, 0);
    const random = new Random(player);
    for (let turn = player; turn < turns; turn += players) {
      for (let ticket = wakeUp.ticket(); Atomics.load(counter, 0) !== turn; ticket = wakeUp.ticket()) {
        if (!wakeUp.spin(ticket, random.int(200))) wakeUp.wait(ticket);
      }
      Atomics.store(counter, 0, turn + 1);
      wakeUp.wake();
    }
  },

  serveStamps(words, limits, thread, stamps) {
    const stamper = new Stamper(stamps);
    new Executor(words, 0, limits, thread, stamper).serve();
    return stamper.jobsRun;
  },

  serveMix(config, memory, layout, thread) {
    const world = new World(config, memory);
    serveBlocks(world, layout, thread, new Mixer(world));
  },
};

parentPort?.postMessage(functions[workerData.name](...workerData.args));
