import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { needsJack, startJack } from '../support/jack.js';
import { decodeWav } from '../support/render.js';
import { sclang } from '../support/sclang.js';

t.setTimeout(300_000);

t.test('s.record, with a pause, leaves a file without gaps', needsJack('sclang'), async (t) => {
  const jack = await startJack(t, { period: 1024 });
  const path = join(t.testdir(), 'take.wav');
  const { printed } = await sclang(
    `
    Server.kilonova;
    s.bootSync;
    { Phasor.ar(0, 1, 1, 2 ** 24) * [1, -1] / (2 ** 24) }.play(fadeTime: 0);
    s.sync;
    s.recHeaderFormat = "wav";
    s.record(${JSON.stringify(path)});
    while { s.recorder.duration < 2 } { 0.05.wait };
    s.pauseRecording;
    0.2.wait;
    s.record;
    0.3.wait;
    s.stopRecording;
    s.sync;
    s.quit;
    while { s.pid.notNil } { 0.01.wait };
    `,
    jack.env,
  );
  t.notMatch(printed, /FAILURE IN SERVER \/[bns]_|^Buffer \d|DiskOut:/m);
  const [left, right] = decodeWav(readFileSync(path));
  t.ok(left.length > 48000, `${left.length} frames`);
  t.ok(left.every((value, i) => right[i] === -value));
  const jumps = left.filter((value, i) => i > 64 && value - left[i - 1] !== 2 ** -24);
  t.equal(jumps.length, 1, 'only the pause interrupts the count');
});
