/**
 * Makes the fixtures, and records what scsynth reads and writes. Needs scsynth, sox, flac, lame, oggenc and
 * sndfile-convert. Run it after `npm run build:test`: node dist/test/sound-files/make-fixtures.js
 */
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { awkwardSamples, FIXTURES, folder, readByScsynth, type Reference, run } from './support.js';
import { SAMPLES, scsynth, writeAll } from './support.js';

const SOURCES = [
  'sox -R -r 44100 -n -c 2 -b 24 short.wav synth 41s whitenoise sine 3000',
  'sox -R -r 44100 -n -c 2 -b 16 stereo.wav synth 20011s sine 200-4000 sine 300 vol 0.7',
  'sox -R -r 8000 -n -c 1 -b 16 long.wav synth 70001s sine 50-900 tremolo 7 90 vol 0.7',
  'sox -R -D -r 8000 -n -c 1 -b 8 slow.wav synth 70001s sine 1 vol 0.1',
  'sox -R -r 70001 -n -c 3 -b 24 odd.wav synth 700s whitenoise',
];
/** Commands whose last word is the fixture that they make. */
const RECIPES = [
  'sox short.wav extensible.wav',
  'sox -R short.wav -b 8 uint8.wav',
  'sox -R short.wav -b 16 -B rifx.wav',
  'sox short.wav -e float -b 64 double.wav',
  'sox -R short.wav -e mu-law mulaw.wav',
  'sox -R short.wav -e a-law alaw.wav',
  'sndfile-convert -pcm32 short.wav int32.rf64',
  'sndfile-convert -float32 short.wav float.w64',
  'sox short.wav int24.aiff',
  'sox short.wav -e float -b 32 float.aifc',
  'sndfile-convert -endian=little -pcm16 short.wav sowt.aiff',
  'sndfile-convert -endian=little -pcm24 short.wav little24.aiff',
  'sox -R short.wav -b 8 int8.au',
  'sndfile-convert -endian=little -pcm16 short.wav little.au',
  'sndfile-convert -endian=little -float32 short.wav little.caf',
  'sox -R short.wav -b 16 int16.sf',
  'flac --no-padding short.wav -o int24.flac',
  'flac --no-padding -b 1152 slow.wav -o long.flac',
  'flac --no-padding --lax --channel-map=none -b 200 odd.wav -o odd-rate.flac',
  'oggenc -q 0 stereo.wav -o stereo.ogg',
  'oggenc -q 9 long.wav -o long.ogg',
  'oggenc -q 0 short.wav -o one-page.ogg',
  'lame -V 6 --add-id3v2 --tt Sweep stereo.wav gapless.mp3',
  'lame -b 8 -t long.wav long.mp3',
];

for (const [program, ...args] of [...SOURCES, ...RECIPES].map((line) => line.split(' ')))
  run(program, ...args);

const read: Record<string, Reference> = {};
for (const name of RECIPES.map((line) => line.slice(line.lastIndexOf(' ') + 1))) {
  copyFileSync(join(folder, name), join(FIXTURES, name));
  const { samples, ...shape } = await readByScsynth(name);
  const step = Math.floor(samples.length / 60) | 1;
  read[name] = { ...shape, step, samples: [...samples].filter((_, index) => index % step === 0) };
}

const written: Record<string, string> = {};
for (const sample of SAMPLES) {
  scsynth([
    ['/b_allocRead', 0, await writeAll('awkward.wav', awkwardSamples(sample))],
    ['/b_write', 0, 'out.raw', 'raw', sample],
  ]);
  written[sample] = readFileSync(join(folder, 'out.raw'), 'base64');
}
writeFileSync(join(FIXTURES, 'scsynth.json'), JSON.stringify({ read, written }) + '\n');
