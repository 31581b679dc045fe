import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { Worker, isMainThread, parentPort } from 'node:worker_threads';
import { Clock, flushToZero, setPriority } from '../../src/server/native.js';
import { needsAddon } from '../support/tools.js';

const operands = Float64Array.of(2 ** -1022, 0.5);
const denormal = () => operands[0] * operands[1];
/** Fields 40 and 41 of the thread's `stat`: its real-time priority and its policy, which is 1 for FIFO. */
const scheduling = () =>
  readFileSync('/proc/thread-self/stat', 'utf8').split(') ')[1].split(' ').slice(37, 39);

if (isMainThread) {
  const { default: t } = await import('tap');

  t.test('settings apply to the calling thread alone', needsAddon('kilonova'), async (t) => {
    const before = scheduling();
    const [seen] = await once(new Worker(new URL(import.meta.url), { execArgv: [] }), 'message');
    t.ok(seen.flushed);
    t.strictSame(seen.scheduling, seen.refusal ? before : ['3', '1']);
    t.equal(seen.badPriority, 'Invalid argument');
    t.strictSame(scheduling(), before);
    t.ok(denormal() > 0);
  });

  t.test('the clock', async (t) => {
    const clock = new Clock();
    const before = Date.now();
    clock.read();
    const [steady, wall] = clock.seconds;
    t.ok(before - 1 <= wall * 1000 && wall * 1000 <= Date.now() + 1);
    clock.read();
    t.ok(clock.seconds[0] > steady);
  });
} else {
  flushToZero();
  parentPort?.postMessage({
    flushed: denormal() === 0,
    badPriority: setPriority(100),
    refusal: setPriority(3),
    scheduling: scheduling(),
  });
}
