// While V8 compiles a codec, a render on one thread has nothing else that would keep its process alive.
import { join } from 'node:path';
import t from 'tap';
import { KILONOVA, render } from '../support/render.js';
import type { Command, ScoreEvent } from '../support/score.js';
import { ar, synthDef } from '../support/synthdef.js';
import { FIXTURES, folder, readAll } from './support.js';

const path = join(folder, 'copy.flac');
const def = synthDef('sine', () => ar('Out', 0, ar('SinOsc', 440, 0)));
const reads = ['int24.flac', 'stereo.ogg', 'gapless.mp3'].map((name, buffer): Command => [
  '/b_allocRead',
  buffer,
  join(FIXTURES, name),
]);
const events: ScoreEvent[] = [
  [0, ['/d_recv', def], ['/s_new', 'sine', 1000]],
  [0.01, ...reads, ['/b_write', 2, path, 'flac', 'int16']],
  [0.02],
];
const { channels } = await render(KILONOVA, events, { threads: 1 });
t.ok(channels[0].length >= 0.02 * 48000, 'the render goes on to its end');
t.equal((await readAll(path)).frames, 20011);
