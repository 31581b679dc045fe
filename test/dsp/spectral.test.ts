// What scsynth cannot be asked about the FFT family, because it crashes or gives noise.
import t from 'tap';
import { Buffer, DefFlag } from '../../src/memory/records.js';
import { Random } from '../support/random.js';
import { errorDb } from '../support/render.js';
import { createRig } from '../support/rig.js';
import { ar, controls, kr, localBuf, synthDef } from '../support/synthdef.js';

/** A rig whose first buffers hold so many random samples. */
function rigWith(sizes: number[], config = {}) {
  const rig = createRig(config);
  const { heap, map } = rig.world;
  const random = new Random(1);
  const buffers = sizes.map((size, index) => {
    const start = rig.thread.pool.alloc(4 * size) / 4;
    const samples = heap.f32.subarray(start, start + size);
    samples.forEach((_, i) => (samples[i] = random.float(-1, 1)));
    const facts = { data: size && samples.byteOffset, channels: 1, frames: size, samples: size };
    for (const [name, value] of Object.entries(facts))
      heap.set(map.buffers + index * Buffer.bytes, Buffer[name], value);
    return { samples };
  });
  return { ...rig, buffers, def: (build) => rig.load(synthDef('test', build)) };
}

t.test('StereoConvolution2L is two Convolution2L', async (t) => {
  const rig = rigWith([128, 128, 100]);
  const { play, set } = rig.def(() => {
    const { left, right, trigger } = controls({ left: 0, right: 1, trigger: 0 });
    const input = ar('SinOsc', 3000, 0);
    const apart = [left, right].map((kernel) => ar('Convolution2L', input, kernel, trigger, 128, 3));
    ar('Out', 0, ar.multi(2, 'StereoConvolution2L', input, left, right, trigger, 128, 3), apart);
  });
  const node = play();
  for (const change of [
    { left: 0, right: 1, trigger: 0 },
    { left: 2, right: 0, trigger: 1 },
  ]) {
    set(node, change);
    const [left, right, ...apart] = rig.run(12, 4);
    t.same([left, right], apart);
    t.ok(errorDb(left, right) > -20, 'the channels differ');
  }
});

t.test('convolution holds in blocks that are no power of two', async (t) => {
  const rig = rigWith([128], { blockSize: 48 });
  rig
    .def(() => {
      const input = ar('SinOsc', 3000, 0);
      ar('Out', 0, input, ar('Convolution2', input, 0, 0, 128));
    })
    .play();
  const [input, output] = rig.run(20, 2);
  const latency = 128 - 16;
  const expected = input.map((_, n) =>
    rig.buffers[0].samples.reduce((sum, tap, k) => sum + tap * (input[n - latency - k] ?? 0), 0),
  );
  t.ok(errorDb(expected, output) < -120);
});

t.test('only a chain on a global buffer asks for locks', async (t) => {
  const rig = rigWith([]);
  const locks = (from, to) => {
    const { facts } = rig.def(() => {
      const chain = kr('FFT', from(), ar('SinOsc', 440, 0), 0.5, 0, 1, 0);
      ar('Out', 0, ar('IFFT', kr('PV_Conj', kr('PV_Copy', chain, to())), 0, 0));
    });
    return (facts.flags & DefFlag.writesBuffers) !== 0;
  };
  const [local, global] = [() => localBuf(256), () => 0];
  t.same([locks(local, local), locks(global, local), locks(local, global)], [false, true, true]);
});
