import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { once } from 'node:events';
import t from 'tap';
import { openSoundFile, SoundFileError } from '../../src/server/sound-files/index.js';
import { Random } from '../support/random.js';
import { distance, fixture, FIXTURES, folder, noise, readAll, type Reference } from './support.js';
import { run, saved, writeAll } from './support.js';

const references: Record<string, Reference> = JSON.parse(fixture('scsynth.json').toString()).read;
/** Builds of a lossy decoder round differently. This is a third of a 16-bit step. */
const tolerance = (name: string) => (/\.(ogg|mp3)$/.test(name) ? 1e-5 : 0);
const readFixture = (name: string) => readAll(join(FIXTURES, name));

t.test('every fixture reads as in scsynth, whatever its name', async (t) => {
  for (const [name, { step, samples: expected, ...expectedShape }] of Object.entries(references)) {
    const { samples, ...shape } = await readAll(saved('größe 音 🎹.txt', fixture(name)));
    t.same(shape, expectedShape, `${name}: shape`);
    const picked = samples.filter((_, index) => index % step === 0);
    t.ok(distance(picked, expected) <= tolerance(name), `${name}: samples`);
  }
});

t.test('a part read from anywhere equals that part of the whole', async (t) => {
  const random = new Random(2);
  const wav = await writeAll('long.wav', noise(140000), { sample: 'int24', channels: 2 });
  const names = ['long.flac', 'long.ogg', 'long.mp3', 'gapless.mp3', 'stereo.ogg'];
  for (const path of [wav, ...names.map((name) => join(FIXTURES, name))]) {
    const { samples, channels, frames } = await readAll(path);
    const file = await openSoundFile(path);
    const starts = [
      frames - 10,
      0,
      900,
      1800,
      frames,
      ...Array.from({ length: 12 }, () => random.int(frames)),
    ];
    // All at once, and closed straight away: the calls still run in order.
    const errors = starts.map(async (start) => {
      const target = new Float32Array(1000 * channels).fill(9);
      const count = await file.read(target, start, 900);
      const expected = new Float32Array(target.length).fill(9);
      expected.set(samples.subarray(start * channels, (start + 900) * channels));
      return count === Math.min(900, frames - start) ? distance(target, expected) : Infinity;
    });
    file.close();
    t.ok(Math.max(...(await Promise.all(errors))) <= tolerance(path), path);
    await t.rejects(file.read(new Float32Array(8), 0), /it is closed/);
  }
});

t.test('chunks that are unknown, of odd size, unpadded or after the samples are passed over', async (t) => {
  const wav = fixture('uint8.wav');
  const { samples } = await readFixture('uint8.wav');
  const odd = Buffer.from('bext\x03\0\0\0abc', 'latin1');
  for (const chunk of [odd, Buffer.concat([odd, Buffer.of(0)])]) {
    t.same(
      (await readAll(saved('odd', wav.subarray(0, 12), chunk, wav.subarray(12), chunk))).samples,
      samples,
    );
  }
});

t.test('a header left unfinished stands for all that follows it', async (t) => {
  const cases = [
    ['extensible.wav', 'data', 4, 4, 0],
    ['extensible.wav', 'data', 4, 4, 0xff],
    ['int24.aiff', 'SSND', 4, 4, 0],
    ['int8.au', '.snd', 8, 4, 0xff],
    ['little.caf', 'data', 4, 8, 0xff],
    ['long.flac', 'fLaC', 22, 4, 0],
  ] as const;
  for (const [name, marker, offset, length, filling] of cases) {
    const bytes = fixture(name);
    const at = bytes.indexOf(marker) + offset;
    bytes.fill(filling, at, at + length);
    if (offset === 4 && length === 4) bytes.fill(filling, 4, 8);
    t.equal(
      distance((await readAll(saved('open', bytes))).samples, (await readFixture(name)).samples),
      0,
      name,
    );
  }
});

t.test('a file cut short gives the part that is there', async (t) => {
  for (const name of ['extensible.wav', 'int24.aiff', 'float.w64', 'long.flac', 'long.ogg', 'gapless.mp3']) {
    const bytes = fixture(name);
    const whole = await readFixture(name);
    const { samples, frames, channels } = await readAll(saved('cut', bytes.subarray(0, bytes.length * 0.8)));
    t.ok(frames > whole.frames / 3 && frames < whole.frames, `${name}: ${frames} frames`);
    t.equal(distance(samples, whole.samples.subarray(0, frames * channels)), 0);
  }
});

t.test('damage in a compressed file is silence, and what follows stays in time', async (t) => {
  for (const name of ['long.flac', 'long.ogg']) {
    const bytes = fixture(name);
    bytes[bytes.length >> 1] ^= 0x10;
    const { samples: whole } = await readFixture(name);
    const { samples } = await readAll(saved('damaged', bytes));
    t.equal(samples.length, whole.length);
    t.ok(samples.filter((value, index) => value === 0 && whole[index] !== 0).length > 500);
    t.equal(distance(samples.subarray(-5000), whole.subarray(-5000)), 0);
  }
});

t.test('tags around FLAC, and a second Ogg stream, change nothing', async (t) => {
  const id3v2 = Buffer.from('ID3\x03\0\0\0\0\0\x02\0\0', 'latin1');
  const tagged = saved('tagged', id3v2, fixture('int24.flac'), Buffer.from('TAG'.padEnd(128)));
  t.same(await readAll(tagged), await readFixture('int24.flac'));
  const chained = saved('chained', fixture('one-page.ogg'), fixture('long.ogg'));
  t.same(await readAll(chained), await readFixture('one-page.ogg'));
});

t.test('the codecs load on a worker thread', async (t) => {
  const code = `const { workerData: { support, paths }, parentPort } = require('node:worker_threads');
    import(support).then(async ({ readAll, writeAll, noise }) => {
      paths.push(await writeAll('a', noise(7), { header: 'flac', sample: 'int16' }));
      parentPort.postMessage((await Promise.all(paths.map(readAll))).map(({ frames }) => frames));
    });`;
  const paths = ['stereo.ogg', 'gapless.mp3'].map((name) => join(FIXTURES, name));
  const workerData = { support: new URL('support.js', import.meta.url).href, paths };
  const [frames] = await once(new Worker(code, { eval: true, execArgv: [], workerData }), 'message');
  t.same(frames, [20011, 20011, 7]);
});

t.test('a failure names the file and the cause', async (t) => {
  const altered = (offset: number, value: number) => fixture('uint8.wav').fill(value, offset, offset + 1);
  run('mkfifo', 'pipe');
  const cases: [string, string][] = [
    [join(folder, 'missing'), 'no such file or directory'],
    [folder, 'it is a folder'],
    [join(folder, 'pipe'), 'it is not a regular file'],
    [saved('empty'), 'it is empty'],
    [saved('text', Buffer.from('hello')), 'its format is not one of WAV'],
    [saved('stub', fixture('uint8.wav').subarray(0, 30)), 'it ends inside its header'],
    [saved('adpcm', altered(20, 2)), 'its encoding (WAV format 0x2) is not supported'],
    [saved('mute', altered(22, 0)), 'it has 0 channels'],
  ];
  for (const [path, cause] of cases) {
    const error = await openSoundFile(path).catch((error) => error);
    t.type(error, SoundFileError);
    t.match(error.message, `File '${path}' could not be opened: ${cause}`);
  }
});
