// Envelopes and triggers on inputs, and at block sizes, for which scsynth is no guide.
import t from 'tap';
import { errorDb } from '../support/render.js';
import { createRig } from '../support/rig.js';
import { type Curve, type Input, ar, env, kr, synthDef } from '../support/synthdef.js';

const CURVES: Curve[] = ['lin', 'exp', 'sin', 'wel', -4, 'sqr', 'cub'];

function play(blockSize: number, samples: number, signals: () => Input[]): Float32Array[] {
  const rig = createRig({ blockSize });
  let count = 0;
  const def = synthDef('signals', () => {
    const all = signals();
    count = all.length;
    ar('Out', 0, all);
  });
  rig.load(def).play();
  return rig.run(Math.ceil(samples / blockSize), count).map((channel) => channel.subarray(0, samples));
}

await t.test('the block size does not change the sound', async (t) => {
  const signals = () => {
    const gate = ar('Phasor', 0, 1, -300, 400, 0);
    return [
      ...CURVES.map((curve) => ar('EnvGen', gate, 1, 0, 1, 0, ...env([0.1, 1, 0.5, 0.2], [0.003], curve, 2))),
      ar('IEnvGen', gate, 0, 0.2, 2, 300, 100, 3, 0, 1, 200, 5, -3, 0.5),
      ...['Line', 'XLine'].map((name) => ar(name, 1, 3, 0.02, 0)),
      ...['Trig', 'TDelay', 'Sweep'].map((name) => ar(name, gate, 0.002)),
      ar('Timer', gate),
    ];
  };
  const stepwise = play(1, 2000, signals);
  for (const blockSize of [3, 5, 18, 100]) {
    const errors = play(blockSize, 2000, signals).map((channel, i) => errorDb(stepwise[i], channel));
    t.ok(Math.max(...errors) < -120, `${blockSize}: ${errors.map(Math.round).join(' ')}`);
  }
});

await t.test('an audio-rate gate cuts into a curve without a jump', async (t) => {
  const cut = () => {
    const gate = ar('Line', 0, 1, 0.02, 0).lt(0.3).madd(2.01, -1.01);
    return CURVES.map((curve) => ar('EnvGen', gate, 1, 0, 1, 0, ...env([0.1, 1, 0.1], [0.01], curve, 1)));
  };
  for (const [i, levels] of play(64, 700, cut).entries()) {
    const steps = levels.subarray(1).map((level, at) => Math.abs(level - levels[at]));
    t.ok(Math.max(...steps) < 0.01 && levels[699] < levels[288], `${CURVES[i]}`);
  }
});

await t.test('an envelope with too few inputs is refused', async (t) => {
  const rig = createRig();
  for (const name of ['EnvGen', 'IEnvGen'])
    t.throws(() => rig.load(synthDef('short', () => kr(name, 1, 1))), /too few/);
});
