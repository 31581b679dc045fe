import { mock } from 'node:test';
import { setTimeout as delay } from 'node:timers/promises';
import t from 'tap';
import { NOBODY } from '../../src/server/control/clients.js';
import { Newcomers } from '../../src/server/control/newcomers.js';
import { Stages } from '../../src/server/control/stages.js';
import { Lobby } from '../../src/server/live/lobby.js';
import { message } from '../support/score.js';
import { Allocator } from '../../src/server/control/allocator.js';
import { Symbols } from '../../src/server/control/symbols.js';
import { BundleQueue } from '../../src/server/engine/bundle-queue.js';
import { Tick, Timeline } from '../../src/server/engine/timeline.js';
import { formatNumber } from '../../src/server/format.js';
import { WallClock } from '../../src/server/live/wall-clock.js';
import { Random } from '../support/random.js';
import { testWorld } from '../support/world.js';

const { config } = testWorld();

await t.test('the bundle queue is a stable sort', async (t) => {
  const random = new Random(1);
  const queue = new BundleQueue(100);
  const model: { time: number; address: number }[] = [];
  let mistakes = 0;
  for (let address = 1; address < 20_000; address++) {
    if (queue.full || (queue.size > 0 && random.chance(0.48))) {
      if (queue.pop() !== model.sort((a, b) => a.time - b.time).shift()?.address) mistakes++;
    } else {
      model.push({ time: random.int(10), address });
      queue.push(address, Float64Array.of(model[model.length - 1].time));
    }
  }
  t.equal(mistakes, 0);
});

await t.test('the allocator never overlaps, and gets all its memory back', async (t) => {
  const random = new Random(2);
  const region = { start: 2 ** 31, bytes: 2 ** 20 };
  const allocator = new Allocator(region);
  const held: [start: number, end: number][] = [];
  let mistakes = 0;
  for (let step = 0; step < 5000; step++) {
    const bytes = 1 + random.int(50_000);
    const start = allocator.alloc(bytes);
    if (start !== 0) {
      const outside = start < region.start || start + bytes > region.start + region.bytes;
      if (outside || held.some(([from, to]) => start < to && from < start + bytes)) mistakes++;
      held.push([start, start + bytes]);
    }
    if (start === 0 || random.chance(0.4)) allocator.free(held.splice(random.int(held.length), 1)[0][0]);
  }
  for (const [start] of held) allocator.free(start);
  t.same([mistakes, allocator.largestFree()], [0, region.bytes]);
});

await t.test('a flood of names stops taking symbols, and a def can still get one', async (t) => {
  const symbols = new Symbols();
  const find = (text: string) => symbols.find(Buffer.from(text), 0, Buffer.byteLength(text));
  const found = Array.from({ length: 200_000 }, (_, i) => find(`näme${i}`));
  t.equal(
    found.findIndex((symbol, i) => symbol !== 0 && symbols.text(symbol) !== `näme${i}`),
    -1,
  );
  t.equal(find('late'), 0);
  const symbol = symbols.intern('late');
  t.same([find('late'), symbols.text(symbol), find('näme7')], [symbol, 'late', found[7]]);
});

await t.test("numbers print as C's %g", async (t) => {
  const values = [0, -0, 100, 0.1, 123456.7, 999999.5, 1e-4, 1.5e-5, -2.5e100, NaN, -Infinity];
  t.equal(
    values.map((value) => formatNumber(value)).join(' '),
    '0 -0 100 0.1 123457 1e+06 0.0001 1.5e-05 -2.5e+100 nan -inf',
  );
});

/** Plays periods of a card that is 200 ppm fast, whose thread wakes up to 1 ms late. */
function card(follows: boolean) {
  const random = new Random(3);
  const timeline = new Timeline(config);
  const clock = new WallClock(config, timeline.ticks, 1000, follows);
  const card = {
    now: 1000,
    clock,
    /** How far the timeline is behind the wall clock, in samples. */
    play(seconds: number): number {
      for (let frames = 0; frames < seconds * 48000; frames += 256) {
        clock.beginPeriod(Float64Array.of(card.now + 0.001 * random.float() ** 3), 256);
        for (let block = 0; block < 4; block++) timeline.advance();
        card.now += 256 / 48000 / 1.0002;
      }
      return 48000 * (card.now - 1000 - timeline.ticks[Tick.blockStart] / 2 ** 32);
    },
  };
  return card;
}

await t.test('time follows the wall clock through drift, jitter, lost periods and sleep', async (t) => {
  const drifting = card(true);
  drifting.play(60);
  t.ok(Array.from({ length: 100 }, () => drifting.play(0.3)).every((error) => Math.abs(error) < 0.5));
  const drift = new Float64Array(1);
  drifting.clock.readDrift(drift, 0);
  t.ok(Math.abs(drift[0] - 0.0002) < 1e-6, 'the real sample rate is found');
  drifting.now += 0.02;
  t.ok(Math.abs(drifting.play(1.5)) < 5, 'lost periods');
  drifting.now += 3600;
  t.ok(Math.abs(drifting.play(0.01)) < 50, 'sleep');
});

await t.test('with -C 0 time counts samples', async (t) => {
  const counting = card(false);
  const start = counting.play(1);
  t.ok(Math.abs(counting.play(100) - start + 100 * 48000 * 0.0002) < 2);
});

await t.test('what comes during the boot is kept, but polls are never answered in a burst', async (t) => {
  const timer = mock.method(globalThis, 'setTimeout', () => undefined);
  const lobby = new Lobby();
  const heard: string[] = [];
  const send = (key: string, address: string) => lobby.receive({ ...NOBODY, key }, message(address));
  for (const key of ['poller', 'poller', 'patient']) send(key, '/status');
  send('patient', '/d_freeAll');
  lobby.open({
    receive: ({ key }, packet) => heard.push(`${key} ${packet.subarray(0, packet.indexOf(0))}`),
    disconnect() {},
    warn() {},
  });
  timer.mock.restore();
  send('poller', '/status');
  (timer.mock.calls[0].arguments as unknown as [() => void])[0]();
  t.same(heard, ['patient /d_freeAll', 'poller /status', 'patient /status']);
});

await t.test(
  "a newcomer's poll waits after a slow /sync, so that sclang does not log in twice",
  async (t) => {
    const clock = mock.method(performance, 'now', () => 0);
    t.teardown(() => clock.mock.restore());
    /** After a /sync that took so long, perhaps with another under way: the order of a poll's answer. */
    async function order(milliseconds: number, { isNew = true, syncsAgain = false } = {}) {
      const events: string[] = [];
      const control = { send: () => events.push('synced'), newcomers: {} as Newcomers };
      const stages = new Stages(control as never);
      control.newcomers = new Newcomers(stages);
      if (isNew) control.newcomers.add(NOBODY);
      clock.mock.mockImplementation(() => 0);
      stages.addOwn('/sync', () => clock.mock.mockImplementation(() => milliseconds));
      await stages.ended;
      if (syncsAgain) stages.addOwn('/sync', () => delay(400));
      await new Promise((resolve) => {
        control.newcomers.answerPoll(NOBODY, () => resolve(events.push('answered')));
        events.push('polled');
      });
      return events.join(' ');
    }
    t.equal(await order(690), 'synced polled answered');
    t.equal(await order(690, { syncsAgain: true }), 'synced polled synced answered');
    t.equal(await order(20), 'synced answered polled', 'not after a quick one');
    t.equal(await order(690, { isNew: false }), 'synced answered polled', 'nor for other clients');
  },
);
