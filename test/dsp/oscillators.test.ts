// What scsynth cannot be asked of oscillators and tables: hostile inputs, and the shape of the code.
import t from 'tap';
import * as oscillators from '../../src/dsp/ugens/oscillator/index.js';
import * as tables from '../../src/dsp/ugens/table/index.js';
import { createRig } from '../support/rig.js';
import { ar, controls, ir, kr, localBuf, synthDef } from '../support/synthdef.js';

const rig = createRig();
const SCALE = [0, 2, 4, 5];

function filledBuffer() {
  const buffer = localBuf(SCALE.length);
  ir('SetBuf', buffer, 0, SCALE.length, SCALE);
  return buffer;
}

function hear(def, controls = {}, buses = 1) {
  const group = rig.group(false);
  def.play(group, controls);
  const heard = rig.run(3, buses);
  rig.tree.free(group);
  return heard;
}

await t.test('no input makes an oscillator or a table hang, trap or disturb its neighbour', async (t) => {
  const neighbour = () => ar('Out', 0, ar('SinOsc', 500, 0));
  const [expected] = hear(rig.load(synthDef('alone', neighbour)));
  for (const { name, declaration } of Object.values({ ...oscillators, ...tables })) {
    const def = rig.load(
      synthDef(name, () => {
        const { x } = controls({ x: 0 });
        const [buffer] = [filledBuffer(), filledBuffer()];
        const moving = (rate) => rate('SinOsc', 100, 1).mul(x);
        const feeds = [
          [ar, moving(ar), buffer],
          [ar, moving(kr), buffer],
          [ar, x, moving(kr)],
          ...(declaration.rates.includes('kr') ? [[kr, moving(kr), buffer] as const] : []),
        ] as const;
        for (const [rate, input, bufnum] of feeds) {
          const named = declaration.inputs.map((it) =>
            it.startsWith('buf') ? bufnum : it === 'doneAction' ? 0 : input,
          );
          rate('Out', 1, rate(name, named, Array(15).fill(input)));
        }
        neighbour();
      }),
    );
    const unharmed = [NaN, Infinity, -Infinity, 1e30, -1e30, 2 ** 31, -3e9, 1e-30, 0].every((x) =>
      hear(def, { x })[0].every((sample, i) => sample === expected[i]),
    );
    t.ok(unharmed, name);
  }
});

await t.test('DegreeToKey goes down by whole octaves', async (t) => {
  const keys = () => [-8, -4, -1].map((degree) => ar('DegreeToKey', filledBuffer(), degree, 12));
  const heard = hear(rig.load(synthDef('keys', () => ar('Out', 0, keys()))), {}, 3);
  t.same(
    heard.map((samples) => samples[0]),
    [-24, -12, -7],
  );
});

await t.test('a def is refused if Select has no choices', async (t) => {
  t.throws(() => rig.load(synthDef('none', () => kr('Select', 0))), /nothing to select from/);
});

await t.test('the common oscillators compute four samples at once', async (t) => {
  for (const name of 'SinOsc Saw Pulse Blip LFSaw LFTri LFPar LFCub LFPulse VarSaw'.split(' ')) {
    const { steps } = rig.load(
      synthDef(name, () => {
        const { x } = controls({ x: 0.5 });
        ar('Out', 0, ar(name, x, x, x));
      }),
    );
    t.same(new Set(steps.flatMap((step) => step.shape ?? [])), new Set(['samples']), name);
  }
});
