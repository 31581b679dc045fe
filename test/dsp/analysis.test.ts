// The analysers against what is known of their input.
import t from 'tap';
import { createRig } from '../support/rig.js';
import { ar, kr, localBuf, synthDef } from '../support/synthdef.js';

const fft = (input, size) => kr('FFT', localBuf(size), input, 0.5, 0, 1, 0);
const drum = (tempo) => ar('LFSaw', 333, 0).mul(ar('Decay', ar('Impulse', tempo, 0), 0.15));

/** The value of a control signal after so many blocks. */
function settled(blocks: number, signal, config = {}) {
  const rig = createRig(config);
  rig.load(synthDef('test', () => ar('Out', 0, ar('K2A', signal())))).play();
  return rig.run(blocks)[0].at(-1) ?? NaN;
}

t.test('Pitch finds a tone in blocks of any size', async (t) => {
  for (const blockSize of [1, 48]) {
    const pitch = () =>
      kr.multi(2, 'Pitch', ar('SinOsc', 700, 0), 440, 60, 4000, 100, 16, 1, 0.01, 0.5, 1, 0)[0];
    t.ok(Math.abs(settled(4800 / blockSize, pitch, { blockSize }) - 700) < 5, `${blockSize} samples`);
  }
});

t.test('KeyTrack finds D major', async (t) => {
  const tone = (note) => ar('SinOsc', 440 * 2 ** ((note - 69) / 12), 0);
  const scale = () => [62, 62, 64, 66, 67, 69, 71, 73].map(tone).reduce((a, b) => a.add(b));
  t.equal(
    settled(200, () => kr('KeyTrack', fft(scale(), 4096), 2, 0.5)),
    2,
  );
});

t.test('BeatTrack finds the tempo', async (t) => {
  const tempo = settled(6000, () => kr.multi(4, 'BeatTrack', fft(drum(2.3), 1024), 0)[3]);
  t.ok(Math.abs(tempo - 2.3) < 0.03, `${tempo} beats a second`);
});
