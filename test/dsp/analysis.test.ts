// The analysers against what is known of their input, and with inputs that crash scsynth.
import t from 'tap';
import { UGENS_BY_FAMILY } from '../../src/dsp/ugens/index.js';
import { Random } from '../support/random.js';
import { createRig } from '../support/rig.js';
import { ar, controls, kr, localBuf, synthDef } from '../support/synthdef.js';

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

t.test('no input makes an analyser trap, hang or disturb a neighbour', async (t) => {
  const values = [NaN, Infinity, -Infinity, 1e30, -1e30, -1, 0, 0.5, 1, 2, 3, 5, 64, 1000];
  const random = new Random(3);
  const pick = (list: number[]) => list[Math.floor(random.float(0, list.length))];
  const rig = createRig();
  // Its delay line lies in the pool among the analysers' memory, and must stay silent.
  const neighbour = rig.load(
    synthDef('neighbour', () => ar('Out', 0, ar('CombN', ar('DC', 0), 0.002, 0.002, 100))),
  );
  for (const { name, declaration } of UGENS_BY_FAMILY.get('analysis') ?? []) {
    const names = ['level', 'chain', ...declaration.inputs.slice(1)];
    const { play, set } = rig.load(
      synthDef('test', () => {
        const { level, chain, ...rest } = controls(Object.fromEntries(names.map((it) => [it, 0])));
        const sound = drum(3).mul(level);
        const firsts = name === 'Pitch' ? [sound, level] : [fft(sound, 64), fft(sound, 1024), chain];
        firsts.forEach((first) => kr(name, first, ...Object.values(rest)));
      }),
    );
    const any = () => Object.fromEntries(names.map((it) => [it, pick(values)]));
    const blocks = { BeatTrack: 600, BeatTrack2: 320, Pitch: 30 }[name] ?? 10;
    let quiet = true;
    for (let round = 0; round < (blocks > 100 ? 4 : 20); round++) {
      neighbour.play();
      const node = play(rig.tree.root, any());
      neighbour.play();
      rig.run(blocks);
      set(node, any());
      quiet &&= rig.run(blocks)[0].every((sample) => sample === 0);
      rig.tree.freeAll(rig.tree.root);
    }
    t.ok(quiet, name);
  }
});
