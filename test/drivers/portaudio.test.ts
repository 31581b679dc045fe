import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import t from 'tap';
import { describeDevices, openDriver } from '../../src/server/drivers/index.js';
import { startJack } from '../support/jack.js';
import { SYSTEM_PORTAUDIO, needsPortAudio, playThrough, useEnvironment } from './through.js';

const device = 'JACK Audio Connection Kit : system';
const options = needsPortAudio();

t.setTimeout(300_000);

async function useJack(t, more = {}) {
  const jack = await startJack(t);
  useEnvironment(t, { ...jack.env, ...SYSTEM_PORTAUDIO, ...more });
  return jack;
}

t.test('sound passes in and out, channel by channel', options, async (t) => {
  const jack = await useJack(t);
  const { driver, lines } = await playThrough(t, 'portaudio', { device, period: 256, outputs: 8 });
  t.match(driver, { name: 'portaudio', sampleRate: 48000, period: 256 });
  t.ok(lines.includes(`PortAudio: 2 of 8 outputs on "${device}"`));
  const frames = await jack.roundTrip('PortAudio:in_1', 'PortAudio:out_1');
  t.ok([3, 4, 5].includes(frames / 256), `JACK's period, two queued, and up to two in PortAudio: ${frames}`);
  t.notOk(Object.keys(createRequire(import.meta.url).cache).some((path) => /naudiodon|segfault/.test(path)));
});

t.test('plays with no inputs, in periods of whole blocks, and allocates nothing', options, async (t) => {
  await useJack(t);
  const through = await playThrough(t, 'portaudio', { device: 'kit : SYS', inputs: 0, period: 100 });
  t.equal(through.frames(), 128);
  t.ok((await through.garbage()) < 8, 'less than the smallest object for each period');
  t.strictSame(await through.close(), [0]);
});

t.test('runs on inputs alone, and with no channels at all', options, async (t) => {
  await useJack(t);
  for (const inputs of [1, 0]) {
    const through = await playThrough(t, 'portaudio', { device, inputs, outputs: 0 });
    t.ok(await through.periods(10));
    await through.close();
  }
});

t.test('lists devices, and says why one will not open', options, async (t) => {
  await useJack(t);
  t.match(await describeDevices(), `\n  "${device}": 2 in, 2 out, 48000 Hz\n`);
  const open = (request) =>
    openDriver('portaudio', { inputs: 2, outputs: 2, blockSize: 64, log() {}, ...request });
  await t.rejects(open({ device: 'no such card' }), /no output device is named 'no such card'/);
  await t.rejects(open({ device, sampleRate: 44100 }), /Invalid sample rate/);
});

for (const [crashes, expected] of [
  [1, device],
  [9, "PortAudio's process ended (SIGKILL)"],
] as const)
  t.test(`looks for devices a second time, when the first ${crashes} would crash`, options, async (t) => {
    const folder = t.testdir({
      starts: '',
      'crash.cjs': `
        const fs = require('node:fs');
        fs.appendFileSync(__dirname + '/starts', '+');
        if (fs.statSync(__dirname + '/starts').size <= ${crashes})
          process.once('message', () => process.kill(process.pid, 'SIGKILL'));`,
    });
    await useJack(t, { NODE_OPTIONS: `--require ${JSON.stringify(join(folder, 'crash.cjs'))}` });
    t.match(await describeDevices(), expected);
    t.equal(readFileSync(join(folder, 'starts'), 'utf8'), '++');
  });

t.test('says when the device goes away', options, async (t) => {
  const jack = await useJack(t);
  const through = await playThrough(t, 'portaudio', { device });
  await jack.stop();
  t.match(await through.lost, /device does not answer|process ended/);
  t.strictSame(await through.close(), [0]);
});
