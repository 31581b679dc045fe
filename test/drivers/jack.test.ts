import t from 'tap';
import { describeDevices, openDriver } from '../../src/server/drivers/index.js';
import { needsJack, startJack } from '../support/jack.js';
import { playThrough, useEnvironment } from './through.js';

const options = needsJack('jack_iodelay', 'jack_bufsize');
const [IN, OUT] = ['SuperCollider:in_1', 'SuperCollider:out_1'];

t.setTimeout(300_000);

async function useJack(t, settings = {}) {
  const jack = await startJack(t, settings);
  useEnvironment(t, jack.env);
  return jack;
}

// The expected connections are those that scsynth makes, but for the first case, in which it makes none.
t.test('ports and connections', options, async (t) => {
  const jack = await useJack(t, { channels: 3 });
  const cases: [inputs: string | undefined, outputs: string | undefined, expected: string[]][] = [
    [undefined, undefined, ['capture_1', 'capture_2', 'playback_1', 'playback_2', 'playback_3', '']],
    ['sys', 'back_[23]', ['capture_1', 'capture_2', 'playback_2', 'playback_3', '', '']],
    [
      'system:capture_3',
      'system:playback_2,,system:playback_1',
      ['capture_3', '', 'playback_2', '', 'playback_1', ''],
    ],
    ['', 'no:such,system:playback_1', ['', '', '', 'playback_1', '', '']],
    ['nobody', '(', ['', '', '', '', '', '']],
  ];
  for (const [inputs, outputs, expected] of cases) {
    await t.test(`from ${inputs} to ${outputs}`, async (t) => {
      useEnvironment(t, { SC_JACK_DEFAULT_INPUTS: inputs, SC_JACK_DEFAULT_OUTPUTS: outputs });
      await playThrough(t, 'jack', { outputs: 4 });
      const ports = ['in_1', 'in_2', 'out_1', 'out_2', 'out_3', 'out_4'].map((port, index) => [
        `SuperCollider:${port}`,
        expected[index] ? [`system:${expected[index]}`] : [],
      ]);
      t.strictSame(await jack.connections(), Object.fromEntries(ports));
    });
  }
  t.strictSame(await jack.connections(), {}, 'closing removes the ports');
  t.match(await describeDevices(), /^jack\n {2}48000 Hz, 256 frames a period\n {2}system:capture_1\n/);
});

t.test('-H names the client, and the server', options, async (t) => {
  const jack = await useJack(t);
  const first = await playThrough(t, undefined, { device: 'left', inputs: 0, outputs: 1 });
  t.equal(
    first.lines.filter((line) => line === 'Audio driver: jack, 48000 Hz, 256 frames a period').length,
    1,
  );
  t.strictSame(await jack.connections('left'), { 'left:out_1': ['system:playback_1'] });

  useEnvironment(t, {
    JACK_DEFAULT_SERVER: 'kilonova-test-absent',
    JACK_NO_START_SERVER: undefined,
    JACK_START_SERVER: 'true',
  });
  await playThrough(t, 'jack', { device: `${jack.name}:left`, inputs: 0, outputs: 1 });
  t.strictSame(
    await jack.connections('left-01'),
    { 'left-01:out_1': ['system:playback_1'] },
    'a name that is taken',
  );
  await t.rejects(
    openDriver('jack', { inputs: 2, outputs: 2, blockSize: 64, log() {} }),
    /jack: no JACK server is running/,
    'no server is started, although sclang asks libjack to',
  );
});

t.test('adds no latency, and follows a change of period', options, async (t) => {
  const jack = await useJack(t);
  const through = await playThrough(t, 'jack');
  t.equal(await jack.roundTrip(IN, OUT), 256);
  await jack.run('jack_bufsize', '1024');
  t.equal(await jack.roundTrip(IN, OUT), 1024);
  await jack.run('jack_bufsize', '32');
  t.equal(await jack.roundTrip(IN, OUT), 32 + 32, 'half a block waits for the other half');
  t.equal(through.frames(), 64);
  t.ok(through.lines.includes('JACK: the period is now 1024 frames'));
});

t.test('the audio thread allocates nothing', options, async (t) => {
  await useJack(t, { period: 64 });
  const through = await playThrough(t, 'jack');
  t.ok((await through.garbage()) < 8, 'less than the smallest object for each period');
});

t.test('JACK goes on while the audio thread is stuck or dead', options, async (t) => {
  const jack = await useJack(t);
  const through = await playThrough(t, 'jack');
  const neighbour = await playThrough(t, 'jack', { device: 'neighbour' });
  through.stall(true);
  await neighbour.periods(100);
  through.stall(false);
  t.equal(await jack.roundTrip(IN, OUT), 256, 'and the sound returns, as promptly as before');
  await through.worker.terminate();
  t.ok(await neighbour.periods(100));
});

t.test('says when JACK goes away', options, async (t) => {
  const jack = await useJack(t);
  const through = await playThrough(t, 'jack');
  await jack.stop();
  t.match(await through.lost, /JACK server has stopped/);
  t.strictSame(await through.close(), [0], 'the audio thread ends by itself');
});
