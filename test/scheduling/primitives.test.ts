import t from 'tap';
import { ReadyQueue } from '../../src/atomics-sync/ready-queue.js';
import { Ring } from '../../src/atomics-sync/ring.js';
import { WakeUp } from '../../src/atomics-sync/wake-up.js';
import { LINE_WORDS } from '../../src/atomics-sync/words.js';
import { Random } from '../support/random.js';
import { onThread, sharedWords } from './fixtures.js';

await t.test(
  'a ring refuses what does not fit, and takes its longest record wherever it stands',
  async (t) => {
    for (let offset = 0; offset < 32; offset++) {
      const ring = new Ring(sharedWords(Ring.bytes(32)), 0, 32);
      for (let i = 0; i < offset; i++) {
        ring.reserve(0);
        ring.commit(0);
        ring.peek();
        ring.release();
      }
      t.same([ring.peek(), ring.reserve(31)], [-1, -1]);
      const at = ring.reserve(ring.maxRecordWords);
      t.equal(ring.peek(), -1, 'a reservation is not seen');
      ring.commit(ring.maxRecordWords);
      t.same([at > 0, ring.peek(), ring.length], [true, at, ring.maxRecordWords]);
    }
  },
);

await t.test('a ring carries whole records between threads, in order', async (t) => {
  const [capacity, seed, records] = [257, 1, 20000];
  const words = sharedWords(Ring.bytes(capacity));
  const ring = new Ring(words, 0, capacity);
  const producer = onThread('produce', words, capacity, seed, records);
  const random = new Random(seed);
  let wrong = 0;
  for (let record = 0; record < records; record++) {
    let at;
    while ((at = ring.peek()) < 0) await new Promise(setImmediate);
    if (ring.length !== random.int(ring.maxRecordWords + 1)) wrong++;
    for (let i = 0; i < ring.length; i++) if (words[at + i] >>> 0 !== random.bits()) wrong++;
    ring.release();
  }
  await producer;
  t.same([wrong, ring.peek()], [0, -1]);
});

await t.test('a ready queue is first in, first out, also where its positions overflow', async (t) => {
  for (const start of [0, 2 ** 31 - 8, -8]) {
    const words = sharedWords(ReadyQueue.bytes(3));
    // As `start` pushes and pops would have left the positions and the stamps.
    words[0] = words[LINE_WORDS] = start;
    if (start !== 0) for (let slot = 0; slot < 4; slot++) words[2 * LINE_WORDS + 2 * slot] = start - 3 + slot;
    const queue = new ReadyQueue(words, 0, 3);
    for (let lap = 0; lap < 6; lap++) {
      for (const item of [lap, 0, 7]) queue.push(item);
      t.same([queue.pop(), queue.pop(), queue.pop(), queue.pop()], [lap, 0, 7, -1]);
    }
  }
});

await t.test('a ready queue gives each item to one thread at a time', async (t) => {
  const [tokens, threads, turns] = [7, 4, 300000];
  const words = sharedWords(ReadyQueue.bytes(tokens));
  const visits = sharedWords(4 * tokens);
  const queue = new ReadyQueue(words, 0, tokens);
  visits.forEach((_, token) => queue.push(token));
  await Promise.all(Array.from({ length: threads }, () => onThread('circulate', words, visits, turns)));
  t.equal(
    visits.reduce((a, b) => a + b),
    threads * turns,
  );
  t.same(Array.from({ length: tokens + 1 }, () => queue.pop()).sort(), [-1, 0, 1, 2, 3, 4, 5, 6]);
});

await t.test('no wake-up is lost, whether a thread spins, sleeps or awaits', async (t) => {
  const [players, turns] = [3, 15000];
  const words = sharedWords(WakeUp.bytes());
  const counter = sharedWords(4);
  const wakeUp = new WakeUp(words, 0);
  const threads = Array.from({ length: players }, (_, i) =>
    onThread('takeTurns', words, counter, i, players, turns),
  );
  const keepAlive = setInterval(() => {}, 1000);
  for (let ticket = wakeUp.ticket(); Atomics.load(counter, 0) < turns; ticket = wakeUp.ticket()) {
    await wakeUp.waitAsync(ticket);
  }
  await Promise.all(threads);
  clearInterval(keepAlive);
  t.same([counter[0], wakeUp.sleepers], [turns, 0]);
});
