import t from 'tap';
import { attach, openDriver } from '../../src/server/drivers/index.js';
import { playThrough } from './through.js';

t.test('periods are whole blocks, and never come early', async (t) => {
  const request = { inputs: 1, outputs: 2, blockSize: 48, sampleRate: 44100, period: 100, log() {} };
  const driver = await openDriver('null', request);
  const port = attach(driver.handle);
  const began = performance.now();
  driver.start(() => t.fail('lost'));
  const frames = Array.from({ length: 30 }, () => port.nextPeriod());
  t.strictSame(new Set(frames), new Set([144]));
  t.ok(performance.now() - began >= (29 * 144) / 44.1 - 1);
  t.ok(port.time[0] > (performance.timeOrigin + began) / 1000 && port.time[0] < Date.now() / 1000 + 0.002);
  await driver.close();
  t.equal(port.nextPeriod(), 0);
});

t.test('falling back to it is a loud warning, with each reason', async (t) => {
  const { driver, lines } = await playThrough(t, undefined, { device: 'kilonova-test-absent:no such card' });
  t.equal(driver.name, 'null');
  t.match(lines, [/^\*{78}$/, /WARNING: NO AUDIO DEVICE/, /jack: ./, /portaudio: ./]);
});

t.test('asking for it is not', async (t) => {
  const { lines } = await playThrough(t, 'null');
  t.strictSame(lines, ['Audio driver: null, 48000 Hz, 256 frames a period']);
});
