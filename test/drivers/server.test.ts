// The whole server on each driver.
import t from 'tap';
import { needsJack, startJack } from '../support/jack.js';
import { SCSYNTH } from '../support/render.js';
import { startServer } from '../support/server.js';
import { ar, synthDef } from '../support/synthdef.js';
import { SYSTEM_PORTAUDIO, needsPortAudio } from './through.js';

const through = synthDef('through', () => ar('Out', 0, ar('In', 2)));
const CHANNELS = ['-i', 2, '-o', 2];

async function playThrough(t, options) {
  const server = await startServer(t, options);
  const client = await server.udp();
  await client.ask('/done', '/d_recv', through);
  await client.run(['/s_new', 'through', 1000, 0, 0]);
  return { ...server, client };
}

t.setTimeout(300_000);

t.test('In to Out takes one period, as in scsynth', needsJack('jack_iodelay', 'scsynth'), async (t) => {
  const { env, roundTrip } = await startJack(t);
  await playThrough(t, { env, server: SCSYNTH, flags: [...CHANNELS, '-H', 'scsynth'] });
  const { output } = await playThrough(t, { env, flags: [...CHANNELS, '--driver', 'jack'] });
  t.equal(await roundTrip('scsynth:in_1', 'scsynth:out_1'), 256);
  t.equal(await roundTrip('SuperCollider:in_1', 'SuperCollider:out_1'), 256);
  t.equal(output.stderr, '');
});

t.test('a period that is not whole blocks', needsJack('jack_iodelay'), async (t) => {
  const { env, roundTrip } = await startJack(t, { period: 240 });
  await playThrough(t, { env, flags: [...CHANNELS, '--driver', 'jack'] });
  t.equal(await roundTrip('SuperCollider:in_1', 'SuperCollider:out_1'), 240 + 48);
});

t.test('exits with a reason when JACK goes away', needsJack(), async (t) => {
  const { env, stop } = await startJack(t);
  const { exited, output } = await playThrough(t, { env, flags: [...CHANNELS, '--driver', 'jack'] });
  await stop();
  t.equal(await exited, 1);
  t.match(output.stderr, /^kilonova: the JACK server has stopped[^\n]*\n$/);
});

t.test('PortAudio plays, prints nothing of its own, and lets go at /quit', needsPortAudio(), async (t) => {
  const jack = await startJack(t);
  const { client, exited, output } = await playThrough(t, {
    env: { ...jack.env, ...SYSTEM_PORTAUDIO },
    flags: [...CHANNELS, '--driver', 'portaudio', '-H', 'Kit : system', '-Z', 512, '-S', 48000],
  });
  t.equal((await jack.roundTrip('PortAudio:in_0', 'PortAudio:out_0')) % 256, 0);
  client.send('/quit');
  t.equal(await exited, 0);
  t.match(output.stdout, /^(PortAudio: 2 of 2 .*\n){2}Audio driver: portaudio, 48000 Hz, 512 frames/);
  t.notMatch(output.stdout, /ALSA|AudioIO|device name is|V19/);
  t.equal(output.stderr, '');
  t.strictSame(await jack.connections('PortAudio'), {});
});
