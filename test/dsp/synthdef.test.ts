import t from 'tap';
import { readSynthDefs } from '../../src/dsp/synthdef.js';
import { createRig } from '../support/rig.js';
import { ar, controls, dr, synthDef, unit } from '../support/synthdef.js';

const graph = () =>
  ar('Out', 0, ar('RLPF', ar('SinOsc', controls({ freq: 440, pan: [1, 2] }).freq, 0.5), 900, 1).mul(2));
const bytesOf = (version: 1 | 2) => synthDef('tone', graph, { version, variants: { low: { freq: 55 } } });
const rig = createRig();

await t.test('both versions read alike', async (t) => {
  const [def] = readSynthDefs(bytesOf(2));
  t.same(readSynthDefs(bytesOf(1)), [def]);
  t.same(def.controls, [440, 1, 2]);
  t.same(def.controlNames, [
    { name: 'freq', index: 0 },
    { name: 'pan', index: 1 },
  ]);
  t.same(def.variants, [{ name: 'tone.low', controls: [55, 1, 2] }]);
  t.same(def.units[1], {
    name: 'SinOsc',
    rate: 'audio',
    special: 0,
    outputs: 1,
    inputs: [{ unit: 0, output: 0 }, { constant: 0.5 }],
  });
});

await t.test('a bad def is refused with its name and the cause', async (t) => {
  const refused = (build: () => unknown, cause: RegExp) =>
    t.throws(() => rig.load(synthDef('bad', build)), cause);
  const nowhere = (at: number, output: number) => ({ rate: 'ar', unit: at, output }) as never;
  refused(() => ar('Nonesuch'), /"bad": unit 0 \("Nonesuch"\): no such UGen/);
  refused(() => ar('RLPF', 0, 1), /"bad".*"RLPF".*lacks "rq"/);
  refused(() => dr('SinOsc', 1, 0), /"bad".*demand rate/);
  refused(() => unit({ name: 'Control', rate: 'kr', outputs: 2 }), /"bad".*2 controls/);
  refused(() => unit({ name: 'BinaryOpUGen', rate: 'kr', special: 999 }, 1, 2), /"bad".*999/);
  refused(() => ar('SinOsc', nowhere(0, 0), 0), /"bad".*does not come before it/);
  refused(() => [ar('SinOsc', 1, 0), ar('SinOsc', nowhere(0, 3), 0)], /"bad".*output 3 of unit 0/);
  t.throws(() => readSynthDefs(Buffer.from('RIFF0000')), /SCgf/);
  t.throws(() => readSynthDefs(bytesOf(2).fill(3, 7, 8)), /version 3/);
});
