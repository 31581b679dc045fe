// Whatever comes in, units that work on buffers and delay lines stay inside them, and every block ends.
import t from 'tap';
import { Buffer } from '../../src/memory/records.js';
import { Random } from '../support/random.js';
import { createRig } from '../support/rig.js';
import { ar, controls, ir, synthDef } from '../support/synthdef.js';

const VALUES = [
  NaN,
  Infinity,
  -Infinity,
  1e30,
  -1e30,
  3e9,
  -3e9,
  -1,
  0,
  1e-40,
  1e-4,
  0.003,
  0.5,
  1,
  2,
  4,
  7.9,
  255.5,
];
/** Around each buffer lies this, so that a stray write changes it and a stray read is heard. */
const FENCE = 1e25;
const FENCE_SAMPLES = 2048;
const SHAPES = [
  [0, 0],
  [1, 1],
  [3, 1],
  [256, 1],
  [300, 1],
  [300, 2],
];

/** `a`, `b` and `c` take the odd values. `x` is a quiet signal. */
const SUBJECTS = {
  PlayBuf: ({ buffer, a, b, c }) => ar('PlayBuf', buffer, a, b, c, b, 0),
  BufRd: ({ buffer, x, a, b, c }) => ar('BufRd', buffer, x.add(a), b, c),
  BufWr: ({ buffer, x, a, b }) => ar('BufWr', buffer, x.add(a), b, x),
  RecordBuf: ({ buffer, x, a, b, c }) => ar('RecordBuf', buffer, a, 1, 0, b, c, a, 0, x),
  SetBuf: ({ buffer, a, b }) => ar('K2A', ir('SetBuf', buffer, a, b, [0.1, 0.2, 0.3])),
  BufDelayC: ({ buffer, x, a }) => ar('BufDelayC', buffer, x, x.mul(0.001).add(a)),
  BufCombC: ({ buffer, x, a }) => ar('BufCombC', buffer, x, a, 0),
  DelTapWr: ({ buffer, x }) => ar('DelTapWr', buffer, x),
  DelTapRd: ({ buffer, x, a, b, c }) => ar('DelTapRd', buffer, x.mul(0).add(a), b, c),
  DelayC: ({ x, a, b }) => ar('DelayC', x, a.min(0.01), b),
  Pluck: ({ x, a, b, c }) => ar('Pluck', x, c, a.min(0.01), b, 0, 0.5),
  PitchShift: ({ x, a, b, c }) => ar('PitchShift', x, a.min(0.01), b, c, c),
  GVerb: ({ x, a, b, c }) => ar.multi(2, 'GVerb', x, a.min(9), 0.1, 0.5, 0.5, b, 1, 1, 1, c.min(9))[0],
};

for (const [name, subject] of Object.entries(SUBJECTS)) {
  t.test(name, async (t) => {
    const rig = createRig();
    const { heap, map } = rig.world;
    const random = new Random(1);
    const pick = () => VALUES[Math.floor(random.float(0, VALUES.length))];
    const def = rig.load(
      synthDef(name, () => {
        const given = controls({ buffer: 0, a: 0, b: 0, c: 0 });
        ar('Out', 0, subject({ ...given, x: ar('SinOsc', 900, 0).mul(0.1) }));
      }),
    );
    const room = rig.thread.pool.alloc(4 * 3 * FENCE_SAMPLES);
    const samples = heap.f32.subarray(room >> 2, (room >> 2) + 3 * FENCE_SAMPLES);
    const faults: unknown[] = [];
    for (let trial = 0; trial < 150; trial++) {
      const node = def.play(rig.tree.root, { a: pick(), b: pick(), c: pick() });
      for (let change = 0; change < 4; change++) {
        const [frames, channels] = SHAPES[Math.floor(random.float(0, SHAPES.length))];
        const end = FENCE_SAMPLES + frames * channels;
        const data = frames && room + 4 * FENCE_SAMPLES;
        for (const [field, value] of Object.entries({ data, frames, channels, samples: frames * channels }))
          heap.set(map.buffers, Buffer[field], value);
        samples.fill(FENCE).fill(0.1, FENCE_SAMPLES, end);
        const [heard] = rig.run(8);
        const fence = [...samples.subarray(0, FENCE_SAMPLES), ...samples.subarray(end)];
        if (fence.some((it) => it !== Math.fround(FENCE))) faults.push({ trial, change, wrote: true });
        if (heard.some((it) => Math.abs(it) > FENCE / 1e4 && Math.abs(it) <= FENCE * 2))
          faults.push({ trial, change, read: true });
        def.set(node, { [['a', 'b', 'c'][change % 3]]: pick() });
      }
      rig.tree.free(node);
    }
    t.same(faults, []);
  });
}
