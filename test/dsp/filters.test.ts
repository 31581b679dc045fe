// What scsynth 3.13 cannot be asked: newer defs, odd inputs, and the shape of the code.
import t from 'tap';
import { createRig } from '../support/rig.js';
import { ar, controls, synthDef } from '../support/synthdef.js';

const rig = createRig();
const tone = () => ar('SinOsc', 3000, 1);

function hear(signals, blocks = 2, count = 2) {
  const group = rig.group(false);
  rig.load(synthDef('heard', () => void ar('Out', 0, ...signals()))).play(group);
  const heard = rig.run(blocks, count).map((samples) => [...samples]);
  rig.tree.free(group);
  return heard;
}

await t.test('Delay1 and Delay2 start with the samples that sclang 3.14 gives', async (t) => {
  const [input, once, twice] = hear(
    () => [tone(), ar('Delay1', tone(), 5), ar('Delay2', tone(), 5, 7)],
    2,
    3,
  );
  t.same(once, [5, ...input.slice(0, -1)]);
  t.same(twice, [7, 5, ...input.slice(0, -2)]);
});

await t.test('Ramp aims at the next block when a line ends with this one', async (t) => {
  const [input, ramp] = hear(() => [tone(), ar('Ramp', tone(), 0)]);
  t.ok(ramp.slice(2).every((sample, i) => Math.abs(sample - input[i + 1]) < 1e-6));
});

await t.test('windows of no length count as one sample', async (t) => {
  const [input, limited, median] = hear(
    () => [tone(), ar('Limiter', tone(), 2, 0), ar('Median', -3, tone())],
    2,
    3,
  );
  t.same(limited.slice(2), input.slice(0, -2));
  t.same(median, input);
});

await t.test('recursive filters share vectors between voices, and the others between samples', async (t) => {
  const shapes = {
    voices: 'RLPF LPF BRF Ringz BPeakEQ SOS APF LeakDC Lag3UD Slew Ramp MoogFF Hilbert Amplitude',
    samples: 'HPZ1 BRZ2 Delay2 OneZero TwoZero VarLag',
  };
  for (const [shape, names] of Object.entries(shapes)) {
    for (const name of names.split(' ')) {
      const { steps } = rig.load(
        synthDef(name, () => {
          const { x } = controls({ x: 0.5 });
          ar('Out', 0, ar(name, tone(), x, x, x, x, x));
        }),
      );
      const step = steps.find((it) => it.shape && it.pieces.some((piece) => piece.unit.index === 2));
      t.equal(step?.shape, shape, name);
    }
  }
});
