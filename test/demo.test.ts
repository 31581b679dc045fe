import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import t from 'tap';
import { dependent, needsJack, startJack, until } from './support/jack.js';
import { inProject } from './support/project.js';

const DEMO = inProject('examples/demo/demo.js');

/** The peak of each second of a 16-bit stereo WAV file at 48 kHz. */
function peaks(path: string): number[] {
  const file = readFileSync(path);
  const levels: number[] = [];
  for (let start = file.indexOf('data') + 8, at = start; at < file.length; at += 2) {
    const second = Math.floor((at - start) / (4 * 48000));
    levels[second] = Math.max(levels[second] ?? 0, Math.abs(file.readInt16LE(at)) / 32768);
  }
  return levels;
}

t.setTimeout(300_000);

t.test('with no audio device the demo writes a WAV file', async (t) => {
  const cwd = t.testdir();
  const args = [DEMO, '-H', 'kilonova-test-absent:no such card'];
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd });
  const path = join(cwd, 'kilonova-demo.wav');
  t.match(stdout, `The piece is in ${path}\n`);
  t.notMatch(stdout, /FAILURE/);
  const levels = peaks(path);
  t.ok(
    levels.slice(0, 14).every((peak) => peak > 0.1 && peak < 0.5),
    'it sounds throughout, and does not clip',
  );
  t.ok(levels[18] < 0.01, 'it fades out');
});

t.test('with JACK it plays', needsJack('jack_rec'), async (t) => {
  const jack = await startJack(t);
  const recording = join(t.testdir(), 'heard.wav');
  const demo = spawn(...dependent(process.execPath, DEMO), {
    env: jack.env,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const ended = once(demo, 'close');
  let printed = '';
  demo.stdout.on('data', (text) => (printed += text));
  await until('the first note', () => printed.includes('Playing'));
  await jack.run('jack_rec', '-f', recording, '-d', '2', 'SuperCollider:out_1', 'SuperCollider:out_2');
  demo.kill();
  await ended;
  t.ok(Math.max(...peaks(recording)) > 0.1);
  t.ok(await until('the server to end', async () => Object.keys(await jack.connections()).length === 0));
});
