import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { checkFormat } from '../../src/server/sound-files/index.js';
import { Random } from '../support/random.js';
import { type Command, score } from '../support/score.js';
import { ar, synthDef } from '../support/synthdef.js';
import { needs } from '../support/tools.js';
import { awkwardSamples, distance, folder, HEADERS, readAll, run, SAMPLES } from './support.js';
import { saved, scsynth, writeAll } from './support.js';

const inFolder = (name: string) => join(folder, name);

t.test('every pair of formats is written and read as scsynth does', needs('scsynth'), async (t) => {
  const random = new Random(3);
  const spread = Array.from({ length: 20000 }, () => random.float(-1, 1) ** 3);
  for (const sample of SAMPLES) {
    const samples = Float32Array.from([...awkwardSamples(sample), ...spread]);
    const shape = { channels: 2, sampleRate: 44100 };
    const source = await writeAll('source.wav', samples, shape);
    scsynth([
      ['/b_allocRead', 0, source],
      ...HEADERS.map((h): Command => ['/b_write', 0, `their.${h}`, h, sample]),
    ]);

    const headers = HEADERS.filter((header) => statSync(inFolder(`their.${header}`)).size > 0);
    for (const header of HEADERS.filter((header) => !headers.includes(header))) {
      t.throws(() => checkFormat(header, sample), /cannot hold/, `${header} ${sample} is refused`);
    }
    for (const header of headers) await writeAll(`our.${header}`, samples, { ...shape, header, sample });
    t.ok(readFileSync(inFolder('our.raw')).equals(readFileSync(inFolder('their.raw'))), `raw ${sample}`);

    const readable = headers.filter((header) => header !== 'raw');
    scsynth(
      readable.flatMap((header, index): Command[] => [
        ['/b_allocRead', index, `our.${header}`],
        ['/b_write', index, `back.${header}`, 'wav', 'float'],
      ]),
    );
    for (const header of readable) {
      const { samples: theirs, ...theirShape } = await readAll(inFolder(`their.${header}`));
      const { samples: back, ...backShape } = await readAll(inFolder(`back.${header}`));
      const expected = { ...shape, frames: samples.length / 2 };
      t.same([theirShape, backShape, distance(theirs, back)], [expected, expected, 0], `${header} ${sample}`);
    }
  }
});

t.test('a render that is too loud is clipped as scsynth clips it', needs('scsynth'), async (t) => {
  const def = synthDef('loud', () => ar('Out', 0, ar('SinOsc', 441, 0).madd(1.5, 0)));
  const events = score([
    [0, ['/d_recv', def], ['/s_new', 'loud', 1000, 0, 0]],
    [0.05, ['/n_free', 1000]],
  ]);
  const render = (header: string, sample: string) => {
    run('scsynth', '-D', 0, '-o', 1, '-N', saved('loud.osc', events), '_', 'loud', 48000, header, sample);
    return readAll(inFolder('loud'));
  };
  const { samples } = await render('wav', 'float');
  t.ok(Math.max(...samples) > 1.4);
  for (const [header, sample] of [
    ['aiff', 'int16'],
    ['wav', 'int24'],
    ['flac', 'int24'],
  ]) {
    const ours = await readAll(await writeAll('ours', samples, { header, sample }));
    t.equal(distance(ours.samples, (await render(header, sample)).samples), 0, `${header} ${sample}`);
  }
});
