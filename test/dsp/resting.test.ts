// Work that follows from the controls alone is skipped while they are still. Its sound is among the conformance cases.
import t from 'tap';
import { i32, ints, ugen } from '../../src/dsp/ugens/kit.js';
import { target } from '../../src/memory/target.js';
import { createRig } from '../support/rig.js';
import { ar, controls, kr, synthDef } from '../support/synthdef.js';

/** Counts the blocks in which it runs on the first control bus, and keeps quiet about that. */
const Runs = ugen('Runs', { rates: 'kr', inputs: ['x'] }, (u, { x }) => {
  const count = ints(target().map.controlValues).at(0);
  u.settles();
  count.set(count.add(i32(x.eq(x))));
  return x;
});

function watch(signal) {
  const rig = createRig({}, [Runs]);
  const def = rig.load(
    synthDef('watched', () => {
      const { x } = controls({ x: 1 });
      const enough = [2, 3, 4, 5, 6, 7].map((factor) => ar('K2A', x.madd(factor, 1)));
      ar('Out', 0, ar('K2A', kr('Runs', signal(x))), enough);
    }),
  );
  const [node, { heap, map }] = [def.play(), rig.world];
  function runsIn(blocks: number) {
    heap.i32[map.controlValues >> 2] = 0;
    rig.run(blocks);
    return heap.i32[map.controlValues >> 2];
  }
  return { runsIn, set: (x: number) => def.set(node, { x }) };
}

t.test('a synth comes to rest, and a control that is set wakes it for a while', async (t) => {
  const { runsIn, set } = watch((x) => x.midicps());
  t.ok(runsIn(5) > 0);
  t.equal(runsIn(50), 0);
  set(2);
  t.ok(runsIn(5) > 0);
  t.equal(runsIn(50), 0);
});

t.test('a slide keeps it awake to its end', async (t) => {
  const { runsIn, set } = watch((x) => kr('Lag', x, 0.1));
  runsIn(10);
  set(2);
  t.equal(runsIn(75), 75);
  runsIn(750);
  t.equal(runsIn(50), 0);
});

t.test('what follows an oscillator or a bus never rests', async (t) => {
  for (const signal of [(x) => kr('SinOsc', x, 0), () => kr('In', 3)]) t.ok(watch(signal).runsIn(50) >= 50);
});
