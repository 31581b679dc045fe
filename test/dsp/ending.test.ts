import t from 'tap';
import { ugen } from '../../src/dsp/builder/ugen.js';
import { target } from '../../src/memory/target.js';
import { f32, floats } from '../../src/wasm/index.js';
import { createRig } from '../support/rig.js';
import { kr, synthDef } from '../support/synthdef.js';

/** At its end, adds the number of its blocks and 100 to a control bus. */
const Tally = ugen('Tally', { rates: 'kr', inputs: ['bus', 'bytes'] }, (u, { bus, bytes }) => {
  u.allocate(() => bytes);
  const blocks = u.state(f32, 99);
  blocks.set(blocks.add(1));
  u.onEnd(() => {
    const sum = floats(target().map.controlValues).at(bus.constant ?? 0);
    sum.set(sum.add(blocks));
  });
});

const Leaky = ugen('Leaky', { rates: 'kr', inputs: ['input'] }, (u, { input }) => {
  const doubled = input.mul(2);
  const kept = u.state(f32);
  u.onEnd(() => kept.set(doubled));
});

const rig = createRig({}, [Tally, Leaky]);
const bus = (index) => rig.world.heap.f32[rig.world.map.controlValues / 4 + index];

t.test('onEnd runs once, for the units that have started', async (t) => {
  const whole = rig.load(synthDef('whole', () => void kr('Tally', 0, 16)));
  const failing = rig.load(synthDef('failing', () => void [kr('Tally', 1, 16), kr('Tally', 2, 1e12)]));
  const nodes = [whole.play(), failing.play()];
  rig.run(3);
  t.same([0, 1, 2].map(bus), [0, 0, 0]);
  for (const node of [...nodes, whole.play()]) rig.tree.free(node);
  t.same([0, 1, 2].map(bus), [103, 100, 0]);
});

t.test('onEnd cannot use a value of the start', async (t) => {
  const def = synthDef('leaky', () => void kr('Leaky', kr('SinOsc', 1, 0)));
  t.throws(() => rig.load(def), /unit 1 \("Leaky"\): onEnd uses a value from outside it/);
});
