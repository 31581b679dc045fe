// The whole server, recording, while JACK changes, dies or freezes. Its orderly end is in drivers/server.test.ts.
import { join } from 'node:path';
import t from 'tap';
import { needsJack, startJack, until } from '../support/jack.js';
import { startServer } from '../support/server.js';
import { framesRecorded, rampFrames, record, recordAtLeast, recorder } from './support.js';

t.setTimeout(300_000);
const folder = t.testdir();

async function recordOnJack(t, env, name: string) {
  const server = await startServer(t, { env, flags: ['-i', 0, '-o', 2, '-T', 1, '--driver', 'jack'] });
  const [client, path] = [await server.tcp(), join(folder, `${name}.wav`)];
  await client.run(['/d_recv', recorder], ...record(0, path));
  await recordAtLeast(client, 1000);
  return { ...server, client, path };
}

t.test('it follows changes of period and a pause, and exits when JACK is killed', needsJack(), async (t) => {
  const jack = await startJack(t);
  const { client, path, printed, exited, output } = await recordOnJack(t, jack.env, 'killed');
  let frames = 0;
  for (const period of [2048, 32, 512]) {
    await jack.run('jack_bufsize', `${period}`);
    await printed(new RegExp(`JACK: the period is now ${period} frames`));
    frames = (await framesRecorded(client)) + 4096;
    await until('more frames', async () => (await framesRecorded(client)) >= frames);
  }
  jack.server.kill('SIGSTOP');
  await printed(/No audio for 2 s/);
  jack.server.kill('SIGCONT');
  await printed(/Audio is running again/);
  jack.server.kill('SIGKILL');
  t.equal(await exited, 1);
  t.match(output.stderr, /^kilonova: the JACK server has stopped[^\n]*\n$/);
  t.ok(rampFrames(path) >= frames, 'the recording has no gap, and is complete');
});

t.test('a frozen JACK', needsJack(), async (t) => {
  const jack = await startJack(t);
  const [left, stopped] = await Promise.all(
    ['left', 'stopped'].map((name) => recordOnJack(t, jack.env, name)),
  );
  jack.server.kill('SIGSTOP');
  await stopped.printed(/No audio for 2 s/);
  stopped.child.kill();
  t.equal(await stopped.exited, 0, 'does not hold up SIGTERM');
  t.equal(await left.exited, 1, 'and is given up');
  t.match(left.output.stderr, /^kilonova: no audio for 10 s: the audio device has stopped calling[^\n]*\n$/);
  t.ok(rampFrames(left.path) >= 1000 && rampFrames(stopped.path) >= 1000);
});
