// A seeded def never shares vectors, so the conformance cases cannot see noise in the voices shape.
import t from 'tap';
import { UGENS_BY_FAMILY } from '../../src/dsp/ugens/index.js';
import { Node, Synth } from '../../src/memory/records.js';
import { createRig } from '../support/rig.js';
import { ar, controls, ir, synthDef } from '../support/synthdef.js';

const VOICES = 7;
const subjects = ['noise', 'chaos', 'physical']
  .flatMap((family) => UGENS_BY_FAMILY.get(family) ?? [])
  .filter(({ declaration }) => !declaration.ordered);

/** Every input is a control of the same name. Those that may be audio are. */
function defOf({ name, declaration: { inputs, rates } }: (typeof subjects)[number]) {
  return synthDef(name, () => {
    const given = controls(Object.fromEntries(['bus', ...inputs].map((input) => [input, 0.3])));
    const values = inputs.map((input) =>
      ['trig', 'input', 'floor'].includes(input) ? ar('SinOsc', 300, 0).mul(given[input]) : given[input],
    );
    ar('Out', given.bus, rates.includes('ar') ? ar(name, values) : ar('K2A', ir(name, values)));
  });
}

t.test('voices that share vectors sound as they do alone', async (t) => {
  const rigs = [createRig(), createRig()];
  for (const subject of subjects) {
    const [packed, alone] = rigs.map((rig, index) => {
      const [{ heap }, def, group] = [rig.world, rig.load(defOf(subject)), rig.group(index === 0)];
      for (let bus = 0; bus < VOICES; bus++) {
        const pace = 90 + 700 * bus;
        const settings = {
          bus,
          freq: pace,
          maxFreq: pace,
          density: pace,
          capacity: 5,
          high: 99,
          n: 2,
          r: 3.9,
          friction: 0,
        };
        const synth = heap.get(def.play(group, settings), Node.synth);
        heap.set(synth, Synth.generator, synth);
      }
      const heard = rig.run(40, VOICES);
      rig.tree.free(group);
      return heard;
    });
    t.ok(
      alone.some((samples) => samples.some((it) => Math.abs(it) > 0)),
      `${subject.name} sounds`,
    );
    t.ok(
      packed.every((samples, bus) => samples.every((it, i) => Object.is(it, alone[bus][i]))),
      subject.name,
    );
  }
});
