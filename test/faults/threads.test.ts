// Each of a live server's threads is killed while it plays.
import { join } from 'node:path';
import t from 'tap';
import { until } from '../support/jack.js';
import type { Command } from '../support/score.js';
import { ar, kr, synthDef } from '../support/synthdef.js';
import { rampFrames, record, recordAtLeast, recorder, startSabotaged } from './support.js';

t.setTimeout(300_000);
const folder = t.testdir();
const { sabotage, output, printed, exited, tcp } = await startSabotaged(t);
const client = await tcp();

const VOICES = 96;
/** VOsc holds the lock of buffer 0 while it takes that of buffer 1. Control bus 9 counts the voices that ran. */
const voice = synthDef('voice', () => {
  ar('Out', 0, ar('RLPF', ar('VOsc', 0.5, 220, 0), 900, 1));
  kr('Out', 9, 1);
});
/** Its presence in a parallel group makes all take locks. */
const writer = (buffer: number) =>
  synthDef(`writer${buffer}`, () => ar('BufWr', buffer, ar('DC', 0), 1, ar('DC', 0)));

const lines = (pattern: RegExp) => output.stdout.split('\n').filter((line) => pattern.test(line));
const voicesRun = async () => (await client.ask('/c_set', '/c_get', 9))[2];
async function untilHelperWorks() {
  const before = await sabotage('helperBlock');
  await until('the helper', async () => (await sabotage('helperBlock')) > before);
}

await t.test('a helper', async (t) => {
  await client.run(
    ...[voice, writer(2), recorder].map((def): Command => ['/d_recv', def]),
    ...[0, 1, 2].map((buffer): Command => ['/b_alloc', buffer, 1024, 1]),
    ['/d_free', 'recorder'],
  );
  const voices = Array.from({ length: VOICES }, (_, i): Command => ['/s_new', 'voice', 100 + i, 0, 50]);
  await client.run(['/p_new', 50, 0, 0], ['/s_new', 'writer2', 51, 0, 50], ...voices);

  await sabotage('killHelperWaitingFor:1');
  await printed(/A helper thread has stopped, and is replaced/);
  await printed(/Node \d+ \(voice\) was freed: the thread that was running it has stopped/);
  await client.run(['/d_recv', writer(0)]);
  await client.run(['/s_new', 'writer0', 52, 0, 50]);
  t.equal(await voicesRun(), VOICES - 1, 'its lock is released, and only the synth that it was in is lost');

  for (let death = 1; lines(/given up/).length === 0; death++) {
    await untilHelperWorks();
    t.equal(await sabotage('kill:helper-thread'), 1, 'its successor takes jobs');
    await until('the warning', () => lines(/A helper thread/).length > death);
  }
  await until(
    'all the rest',
    async () => (await voicesRun()) === VOICES - lines(/\(voice\) was freed/).length,
  );
  t.ok(lines(/was freed/).length <= lines(/A helper thread/).length, 'a death costs one synth at most');
  t.same(lines(/trapped/), []);
  await client.run(['/n_free', 50]);
});

await t.test('the background thread', async (t) => {
  await client.run(['/b_alloc', 3, 2 ** 22, 1]);
  client.send('/b_gen', 3, 'sine1', 1, ...Array(4000).fill(1));
  await client.ask('/status.reply', '/status');
  t.equal(await sabotage('killCompiler'), 1);
  t.match((await client.until('/fail')).at(-1), ['/fail', '/b_gen'], 'its command fails');
  await printed(/The background thread has stopped, and is replaced/);
  const labelled = synthDef('labelled', () => kr('Out', 8, kr('A2K', ar('DelayN', ar('DC', 7), 0.1, 0.01))));
  t.same(await client.run(['/d_recv', labelled]), [['/done', '/d_recv']], 'the next one compiles');
  await client.run(['/s_new', 'labelled', 60, 0, 0], ['/d_recv', recorder]);
  await until('the new synth', async () => (await client.ask('/c_set', '/c_get', 8))[2] === 7);
});

await t.test('the disk thread', async (t) => {
  const path = join(folder, 'cut.wav');
  await client.run(...record(4, path, undefined, 32768));
  await recordAtLeast(client, 1, 4);
  await until('a saved part', () => rampFrames(path) > 0);
  t.equal(await sabotage('kill:disk-thread'), 1);
  await printed(/The disk thread has stopped, and is replaced\nBuffer 4 has stopped streaming/);
  t.same(await client.run(['/n_free', 5], ['/b_close', 4]), [['/done', '/b_close', 4]]);
  t.ok(rampFrames(path) > 0, 'its recording opens');
});

await t.test('the audio thread', async (t) => {
  const path = join(folder, 'last.wav');
  await client.run(...record(0, path));
  await recordAtLeast(client, 1000);
  await sabotage('kill:audio-thread').catch(() => {});
  t.equal(await exited, 1);
  t.match(output.stderr, /^kilonova: the audio thread has stopped: [^\n]*\n$/);
  t.ok(rampFrames(path) >= 1000, 'the new disk thread completes its recording');
});
