// What scsynth 3.13 cannot be asked: inputs that would hang it, or lead it outside its memory.
import t from 'tap';
import { errorDb } from '../support/render.js';
import { createRig } from '../support/rig.js';
import { ar, controls, dr, ir, localBuf, synthDef } from '../support/synthdef.js';
import { Random } from '../support/random.js';

const HOSTILE = [NaN, Infinity, -Infinity, 3e38, -3e38, 2 ** 31, -1, 0, 1e-30, 0.001, 0.5, 1, 2, 4, 7.99];
const rig = createRig();
const clock = () => ar('Impulse', 6000, 0);

function hear(signal, blocks = 1) {
  const group = rig.group(false);
  rig.load(synthDef('heard', () => void ar('Out', 0, signal()))).play(group);
  const [heard] = rig.run(blocks);
  rig.tree.free(group);
  return [...heard];
}

/** Plays a def with ever other hostile controls, and returns the loudest sample. */
function loudestOf(build) {
  const names = [...'abcdefgh'];
  const defaults = Object.fromEntries(names.map((name) => [name, 1]));
  const def = rig.load(
    synthDef('hostile', () => {
      // Whatever is read from a neighbour stands out.
      const [, buffer] = [1e9, 1, 1e9].map((level) => {
        const filled = localBuf(80);
        ir('SetBuf', filled, 0, 80, Array(80).fill(level));
        return filled;
      });
      ar('Out', 0, build(buffer, ...Object.values(controls(defaults))));
    }),
  );
  const random = new Random(1);
  const draw = () => Object.fromEntries(names.map((name) => [name, random.pick(HOSTILE)]));
  let loudest = 0;
  for (let round = 0; round < 200; round++) {
    const group = rig.group(false);
    const node = def.play(group, draw());
    for (let block = 0; block < 3; block++) {
      for (const sample of rig.run(1)[0]) if (Math.abs(sample) > loudest) loudest = Math.abs(sample);
      def.set(node, draw());
    }
    rig.tree.free(group);
  }
  return loudest;
}

await t.test('grains and streams read only their own buffer, whatever comes in', async (t) => {
  const readers = {
    GrainBuf: (buffer, a, b, c, d, e) => ar.multi(3, 'GrainBuf', clock(), a, buffer, b, c, d, e, -1, 20)[0],
    window: (buffer, a, b, c, d, e) => ar.multi(3, 'GrainFM', clock(), a, b, c, d, e, buffer, 20)[0],
    TGrains: (buffer, a, b, c, d, e) => ar.multi(2, 'TGrains', clock(), buffer, a, b, c, d, 1, e)[0],
    Warp1: (buffer, a, b, c, d, e, f) => ar('Warp1', buffer, a, b, c, -1, d, e, f),
    Dbufrd: (buffer, a, b) => ar('Demand', clock(), 0, dr('Dbufrd', buffer, a, b)),
    Dswitch1: (_, a) => ar('Demand', clock(), 0, dr('Dswitch1', a, 1, 2, 3)),
    Dwrand: (_, a, b, c) => ar('Duty', c, 0, 0, dr('Dwrand', Infinity, 2, a, b, 1, 2)),
  };
  for (const [name, build] of Object.entries(readers)) {
    const loudest = loudestOf(build);
    t.ok(loudest > 0 && loudest < 100, `${name}: ${loudest}`);
  }
});

await t.test('a pool of no grains is silent', async (t) => {
  for (const most of [NaN, -5, 0, 1]) {
    t.ok(hear(() => ar('GrainSin', clock(), 0.01, 440, 0, -1, most)).every((sample) => sample === 0));
  }
});

await t.test('a request that could take for ever ends, and the next stream plays', async (t) => {
  const nested = (wrap) =>
    Array(40)
      .fill(0)
      .reduce(wrap, dr('Dseries', 0, 1, 1));
  const endless = [
    ...['Dseq', 'Dser', 'Dshuf', 'Drand', 'Dxrand'].map(
      (name) => (inner) => dr(name, Infinity, inner, inner),
    ),
    (inner) => inner.add(inner),
  ];
  for (const wrap of endless) {
    const heard = hear(() => ar.multi(2, 'Demand', 1, 1, nested(wrap), dr('Dseq', 1, 5))[1]);
    t.equal(heard[0], 5);
  }
});

await t.test('a list without items is refused', async (t) => {
  t.throws(() => hear(() => ar('Demand', clock(), 0, dr('Dseq', 1))), /its list is empty/);
});

await t.test('grains sound the same in blocks that are no power of two', async (t) => {
  const def = synthDef('grains', () => {
    const [buffer, random] = [localBuf(1000), new Random(2)];
    ir(
      'SetBuf',
      buffer,
      0,
      1000,
      Array.from({ length: 1000 }, () => random.float(-1, 1)),
    );
    const trigger = ar('Impulse', 375, 0);
    const sines = ar.multi(2, 'GrainSin', trigger, 0.0173, 750, 0.2, -1, 512);
    ar('Out', 0, sines, ar.multi(2, 'GrainBuf', trigger, 0.0173, buffer, 0.7, 0.1, 2, 0.2, -1, 512));
  });
  const [usual, ...others] = [64, 10, 100].map((blockSize) => {
    const own = createRig({ blockSize });
    own.load(def).play();
    return own.run(3200 / blockSize, 4);
  });
  for (const buses of others) t.ok(buses.every((bus, i) => errorDb(usual[i], bus) < -100));
});
