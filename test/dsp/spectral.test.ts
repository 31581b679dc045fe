// What scsynth cannot be asked about the FFT family, because it crashes or gives noise.
import t from 'tap';
import { UGENS_BY_FAMILY } from '../../src/dsp/ugens/index.js';
import { Buffer, DefFlag } from '../../src/memory/records.js';
import { Random } from '../support/random.js';
import { errorDb } from '../support/render.js';
import { createRig } from '../support/rig.js';
import { ar, controls, dr, kr, localBuf, synthDef } from '../support/synthdef.js';

const GUARD = 64;
const MARK = 12345;

/** A rig whose first buffers hold so many random samples, between marks. */
function rigWith(sizes: number[], config = {}) {
  const rig = createRig(config);
  const { heap, map } = rig.world;
  const random = new Random(1);
  const buffers = sizes.map((size, index) => {
    const start = rig.thread.pool.alloc(4 * (size + 2 * GUARD)) / 4;
    const whole = heap.f32.subarray(start, start + size + 2 * GUARD).fill(MARK);
    const samples = whole.subarray(GUARD, GUARD + size);
    samples.forEach((_, i) => (samples[i] = random.float(-1, 1)));
    const facts = { data: size && samples.byteOffset, channels: 1, frames: size, samples: size };
    for (const [name, value] of Object.entries(facts))
      heap.set(map.buffers + index * Buffer.bytes, Buffer[name], value);
    const intact = () => [...whole.subarray(0, GUARD), ...whole.subarray(-GUARD)].every((it) => it === MARK);
    return { samples, intact };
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

t.test('no input takes a unit outside its buffers, or leaves a lock held', async (t) => {
  const sizes = [256, 256, 0, 1, 3, 9, 14, 301, 8];
  const values = [NaN, Infinity, -Infinity, 1e30, -1e30, -1, -0.5, 0, 0.5, 1, 2, 64, 128, 1e5];
  const rig = rigWith(sizes);
  const { heap, map } = rig.world;
  const random = new Random(2);
  const pick = (list: number[]) => list[Math.floor(random.float(0, list.length))];
  for (const { name, declaration } of UGENS_BY_FAMILY.get('fft') ?? []) {
    if (name === 'Unpack1FFT') continue;
    const names = declaration.inputs.map((_, i) => `in${i}`);
    const { play, set } = rig.def(() => {
      const inputs = Object.values(controls(Object.fromEntries(names.map((it) => [it, 0]))));
      if (name !== 'PackFFT') return (declaration.rates.startsWith('ar') ? ar : kr)(name, inputs);
      const [chain, size, bin, , ...rest] = inputs;
      const streams = [0, 1, 0, 1].map((measure) => dr('Unpack1FFT', chain, size, bin, measure));
      return kr(name, chain, size, 1, 5, ...rest, ...streams);
    });
    const any = () =>
      Object.fromEntries(names.map((it) => [it, pick(pick([0, 1]) ? values : [...sizes.keys()])]));
    for (let round = 0; round < 60; round++) {
      const node = play(rig.group(true), any());
      for (let step = 0; step < 3; step++) {
        rig.run(3);
        set(node, any());
      }
      rig.tree.freeAll(rig.tree.root);
    }
    t.ok(
      rig.buffers.every((buffer) => buffer.intact()),
      name,
    );
    t.ok(
      sizes.every((_, i) => heap.get(map.buffers + i * Buffer.bytes, Buffer.lock) === 0),
      `${name} unlocks`,
    );
  }
});
