// One definition gives three shapes of code. Each must compute what the formula says, at any block size.
import t from 'tap';
import {
  advance,
  exchange,
  exp,
  f32,
  f64,
  floats,
  i32,
  select,
  ugen,
  variable,
  when,
} from '../../src/dsp/ugens/kit.js';
import { createRig } from '../support/rig.js';
import { ar, controls, kr, synthDef } from '../support/synthdef.js';

const single = Math.fround;
const declared = { rates: 'ar', inputs: ['x'] } as const;

/** Each has the shape that it must get, and a model in JavaScript that makes a fresh step function. */
const SUBJECTS = [
  {
    shape: 'samples',
    ugen: ugen('Fold1', declared, (u, { x }) => u.samples(() => select(x.gt(0.5), x.subFrom(1), x.abs()))),
    model: () => (x) => (x > 0.5 ? single(1 - x) : Math.abs(x)),
  },
  {
    shape: 'samples',
    ugen: ugen('RunningTotal', declared, (u, { x }) => {
      const total = u.state(i32);
      u.startWith(() => 0);
      return u.samples(() => f32(advance(total, i32(x.mul(100)))));
    }),
    model(total = 0) {
      return (x) => (total += Math.trunc(single(x * 100))) - Math.trunc(single(x * 100));
    },
  },
  {
    shape: 'samples',
    ugen: ugen('TwoBefore', declared, (u, { x }) => {
      const [x1, x2] = [u.state(f32), u.state(f32)];
      u.startWith(() => 0);
      return u.samples(() => exchange(x2, exchange(x1, x)));
    }),
    model(line = [0, 0]) {
      return (x) => (line.push(x), line.shift());
    },
  },
  {
    shape: 'voices',
    ugen: ugen('Follow', declared, (u, { x }) => {
      const [level, rises] = [u.state(f64), u.state(i32)];
      u.startWith(() => 0);
      return u.samples(() => {
        const speed = variable(f64, 0.01);
        when(level.lt(x), () => {
          speed.set(0.5);
          rises.set(rises.add(1).rem(7));
        });
        level.set(level.add(level.subFrom(x).mul(speed)));
        return level.add(rises);
      });
    }),
    model(level = 0, rises = 0) {
      return (x) => {
        if (level < x) rises = (rises + 1) % 7;
        level += (x - level) * (level < x ? 0.5 : 0.01);
        return single(level + rises);
      };
    },
  },
  {
    shape: 'scalar',
    ugen: ugen('Echo', declared, (u, { x }) => {
      const line = floats(u.memory(16));
      const at = u.state(i32);
      u.startWith(() => 0);
      return u.samples(() => {
        const slot = line.at(advance(at, 1).and(3));
        slot.set(slot.mul(0.5).add(x));
        return slot.get();
      });
    }),
    model(line = [0, 0, 0, 0], at = 0) {
      return (x) => (line[at & 3] = single(line[at++ & 3] * 0.5 + x));
    },
  },
  {
    shape: 'samples',
    ugen: ugen('Exponential', declared, (u, { x }) => u.samples(() => exp(f64(x)))),
    model: () => (x) => single(Math.exp(x)),
  },
];

const defOf = (name: string) =>
  synthDef(name, () => {
    const { bus, freq } = controls({ bus: 0, freq: 0 });
    const source = ar('SinOsc', freq, 0);
    ar('Out', bus, source, ar(name, source));
  });

for (const blockSize of [64, 1, 3, 30]) {
  await t.test(`blocks of ${blockSize}`, async (t) => {
    const rig = createRig(
      { blockSize },
      SUBJECTS.map((it) => it.ugen),
    );
    for (const { shape, ugen, model } of SUBJECTS) {
      const def = rig.load(defOf(ugen.name));
      const step = def.steps.find((it) => it.shape && it.pieces.some((piece) => piece.unit.index === 2));
      t.equal(step?.shape, shape, `${ugen.name} is ${shape}`);
      // Alone, and in packs that fill two, three and four lanes.
      for (const count of [1, 2, 7]) {
        const group = rig.group(true);
        for (let i = 0; i < count; i++) def.play(group, { bus: 2 * i, freq: 700 + 311 * i });
        const heard = rig.run(Math.ceil(256 / blockSize), 2 * count);
        rig.tree.free(group);
        const inputs = heard.filter((_, bus) => bus % 2 === 0);
        const agrees = inputs.every((input, i) => {
          const next = model();
          return input.some((x) => x > 0.9) && input.every((x, n) => next(x) === heard[2 * i + 1][n]);
        });
        t.ok(agrees, `${ugen.name}, ${count} voices`);
      }
    }
  });
}

await t.test('a voice sounds the same in a pack as alone, still or moving', async (t) => {
  const bytes = synthDef('filtered', () => {
    const { bus, freq, depth } = controls({ bus: 0, freq: 0, depth: 0 });
    const cutoff = kr('SinOsc', 30, 0).madd(depth, 1200);
    ar('Out', bus, ar('RLPF', ar('RLPF', ar('SinOsc', freq, 0), cutoff, 0.3).mul(cutoff), 900, 1));
  });
  const [packed, alone] = [true, false].map((parallel) => {
    const rig = createRig();
    const [def, group] = [rig.load(bytes), rig.group(parallel)];
    for (let bus = 0; bus < 9; bus++)
      def.play(group, { bus, freq: 300 + 70 * bus, depth: bus === 5 ? 800 : 0 });
    return rig.run(20, 9).map((samples) => [...samples]);
  });
  t.ok(alone.every((samples) => samples.some((x) => x > 100)));
  t.same(packed, alone);
});

await t.test('an unrolled loop reads afresh what it has stored four samples before', async (t) => {
  const FourBefore = ugen('FourBefore', declared, (u, { x }) => {
    const ring = floats(u.memory(16));
    u.startWith(() => 0);
    const step = () => {
      const place = ring.at(u.index.and(3));
      const old = place.get();
      place.set(x);
      return old;
    };
    return u.samples(step, { independent: 'always' });
  });
  const rig = createRig({}, [FourBefore]);
  rig.load(defOf('FourBefore')).play(rig.tree.root, { bus: 0, freq: 700 });
  const [input, output] = rig.run(2, 2).map((samples) => [...samples]);
  t.ok(input.some((x) => x > 0.9));
  t.same(output, [0, 0, 0, 0, ...input.slice(0, -4)]);
});
