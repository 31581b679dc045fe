import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { aiffContainer } from '../../src/server/sound-files/headers/aiff.js';
import { wavContainer } from '../../src/server/sound-files/headers/wav.js';
import { checkFormat, createSoundFile, openSoundFile } from '../../src/server/sound-files/index.js';
import { OutputFile } from '../../src/server/sound-files/output-file.js';
import { pcmEncoder } from '../../src/server/sound-files/pcm.js';
import { awkwardSamples, distance, fixture, folder, HEADERS, MONO_WAV, noise, readAll } from './support.js';
import { SAMPLES, saved, writeAll } from './support.js';

const WITH_HEADER = HEADERS.filter((header) => header !== 'raw');

t.test('samples are scaled, rounded and clipped to the bytes that scsynth writes', async (t) => {
  const { written } = JSON.parse(fixture('scsynth.json').toString());
  for (const sample of SAMPLES) {
    const path = await writeAll('out.raw', awkwardSamples(sample), { header: 'raw', sample });
    t.equal(fs.readFileSync(path, 'base64'), written[sample], sample);
  }
});

t.test('µ-law and A-law clip, and NaN is silence in integers', async (t) => {
  for (const sample of ['mulaw', 'alaw', 'int16']) {
    const wild = await writeAll('wild', Float32Array.of(3, -Infinity, NaN), { sample });
    const tame = await writeAll('tame', Float32Array.of(1, -1, 0), { sample });
    t.same(fs.readFileSync(wild), fs.readFileSync(tame), sample);
  }
});

t.test('a recording opens before it is closed, and is whole afterwards', async (t) => {
  const samples = noise(3 * 50001);
  for (const header of WITH_HEADER) {
    const path = join(folder, 'recording');
    const file = await createSoundFile(path, { header, sample: 'int16', channels: 3, sampleRate: 44100 });
    for (let at = 0; at < samples.length; at += 3000) file.write(samples.subarray(at, at + 3000));
    const early = await readAll(path);
    t.ok(early.frames > 50001 - 44100 * 0.4, `${header}: all but the last moments`);
    t.equal(distance(early.samples, samples.subarray(0, 3 * early.frames)), 0);
    file.close();
    const { samples: whole, ...shape } = await readAll(path);
    t.same(shape, { channels: 3, frames: 50001, sampleRate: 44100 });
    t.equal(distance(whole, samples), 0);
  }
});

t.test('files of no frames, and of an odd number of bytes, keep their length', async (t) => {
  for (const header of WITH_HEADER) {
    const sample = header === 'ircam' ? 'alaw' : 'int24';
    for (const frames of [0, 3]) {
      t.equal(
        (await readAll(await writeAll('tiny', noise(frames), { header, sample }))).frames,
        frames,
        header,
      );
    }
  }
});

t.test('a short WAV of known length has the plain 44-byte header', async (t) => {
  t.equal(fs.statSync(await writeAll('plain', noise(10), { sample: 'int16', frames: 10 })).size, 44 + 20);
});

t.test('at 4 GiB a WAV becomes RF64, and an AIFF stops and stays valid', async (t) => {
  const format = { sample: 'int16', channels: 1, sampleRate: 48000 } as const;
  const frames = 2 ** 31 - 100;
  const samples = noise(200);
  const target = new Float32Array(200);
  for (const container of [wavContainer(false, 'if needed'), aiffContainer]) {
    const path = join(folder, 'huge');
    const output = new OutputFile(path, false);
    const encoder = pcmEncoder(output, container, format);
    // A hole stands for hours of silence.
    output.truncate(output.size + 2 * frames);
    const fits = container !== aiffContainer;
    if (fits) encoder.write(samples);
    else t.throws(() => encoder.write(samples), /ends at 4 GiB/);
    encoder.finish();
    output.close(true);
    const file = await openSoundFile(path);
    t.equal(file.frames, fits ? frames + 200 : frames);
    if (fits) t.same([await file.read(target, frames), target], [200, samples]);
    file.close();
  }
});

/** Writes more than the process may, as on a full disk, and returns the error's message. */
function overfill(path: string, options: object): string {
  const module = new URL('../../src/server/sound-files/index.js', import.meta.url).href;
  const code = `const [module, path, options] = process.argv.slice(1);
    const file = await (await import(module)).createSoundFile(path, JSON.parse(options));
    try { file.write(Float32Array.from({ length: 300000 }, Math.random)); } catch (error) { console.log(error.message); }
    file.close();`;
  const all = JSON.stringify({ ...MONO_WAV, sample: 'int24', channels: 3, ...options });
  const node = [process.execPath, '--input-type=module', '-e', code, module, path, all];
  const env = { PATH: process.env.PATH };
  return spawnSync('sh', ['-c', 'ulimit -f 200; exec "$@"', 'sh', ...node], { encoding: 'utf8', env }).stdout;
}

t.test('a full disk leaves a valid recording', async (t) => {
  for (const header of ['wav', 'flac']) {
    const path = join(folder, 'full');
    t.match(overfill(path, { header }), `File '${path}' could not be written: file too large`);
    const { frames, samples } = await readAll(path);
    t.ok(frames > 8000 && samples.length === 3 * frames, header);
    t.ok(fs.statSync(path).size < 200 * 512, 'a frame that was cut short is taken off');
  }
});

t.test('an atomic write replaces the earlier file only when it succeeds', async (t) => {
  const path = saved('earlier', Buffer.from('precious'));
  const before = fs.readdirSync(folder);
  t.match(overfill(path, { atomic: true }), 'could not be written');
  t.equal(fs.readFileSync(path, 'utf8'), 'precious');
  t.same(fs.readdirSync(folder), before, 'no temporary file is left');

  fs.symlinkSync(path, join(folder, 'link'));
  await writeAll('link', noise(5), { atomic: true });
  t.equal((await readAll(path)).frames, 5, 'a symbolic link is followed');
});

t.test('names are taken in any case, and bad options are refused before a file is touched', async (t) => {
  t.same(checkFormat('AIFC', 'uLaw'), { header: 'aiff', sample: 'mulaw' });
  t.same(checkFormat('Sun', 'FLOAT'), { header: 'next', sample: 'float' });
  const path = saved('kept', Buffer.from('precious'));
  const cases: [object, RegExp][] = [
    [{ header: 'flac' }, /flac files cannot hold float samples: use int8, int16, int24/],
    [{ header: 'constructor' }, /cannot write the header format 'constructor': use wav/],
    [{ sample: 'int12' }, /cannot write the sample format 'int12'/],
    [{ channels: 0 }, /0 channels/],
    [{ sampleRate: NaN }, /sample rate is NaN/],
    [{ header: 'flac', sample: 'int16', channels: 9 }, /FLAC holds 8 channels at most/],
  ];
  for (const [options, message] of cases)
    await t.rejects(createSoundFile(path, { ...MONO_WAV, ...options }), message);
  t.equal(fs.readFileSync(path, 'utf8'), 'precious');
});
