// The FFT kernels against a plain DFT, at every size.
import t from 'tap';
import { compileKernels } from '../../src/dsp/compiler/kernels.js';
import { LARGEST_FFT } from '../../src/dsp/vocabulary/spectral/spectrum.js';
import { SMALLEST_FFT, Window, forwardFft, inverseFft } from '../../src/dsp/ugens/fft/transform/real-fft.js';
import { Random } from '../support/random.js';
import { errorDb } from '../support/render.js';
import { createRig } from '../support/rig.js';

const { world, thread } = createRig();
const { heap, map } = world;
const frame = map.thread(0) + map.perThread.frames;

const kernels = {};
for (const { name, module } of compileKernels([forwardFft.callee.name, inverseFft.callee.name], world)) {
  const env = { memory: heap.memory, table: new WebAssembly.Table({ element: 'anyfunc', initial: 0 }) };
  kernels[name] = new WebAssembly.Instance(module, { env, kernels }).exports[name];
}
const [samples, spectrum] = [0, 1].map(() => thread.pool.alloc(4 * (LARGEST_FFT + 1)));
const floatsAt = (address, count) => heap.f32.subarray(address / 4, address / 4 + count);

const SHAPES = {
  rectangle: () => 1,
  sine: (x) => Math.sin(Math.PI * x),
  hann: (x) => 0.5 - 0.5 * Math.cos(2 * Math.PI * x),
};

/** One float of scsynth's layout, by the definition of the DFT. */
function plainPart(signal: Float32Array, size: number, index: number): number {
  const bin = index === 1 ? size / 2 : index >> 1;
  const wave = index > 1 && index % 2 === 1 ? Math.sin : Math.cos;
  return signal.reduce((sum, x, n) => sum + x * wave((-2 * Math.PI * ((bin * n) % size)) / size), 0);
}

function check(size: number, length: number, window: keyof typeof Window) {
  const name = `${length} samples in ${size}, ${window}`;
  const random = new Random(size + length);
  const shaped = (signal: Float32Array) => signal.map((x, n) => x * SHAPES[window](n / length));
  const noise = new Float32Array(length).map(() => random.float(-1, 1));
  const windowed = shaped(noise);
  floatsAt(samples, length + 1).set([...noise, 7]);
  floatsAt(spectrum, size + 1).fill(7);

  kernels['forwardFft'](frame, spectrum, size, samples, length, Window[window]);
  const some = () => Array.from({ length: 8 }, () => Math.floor(random.float(0, size)));
  const parts = size <= 1024 ? [...Array(size).keys()] : [0, 1, 2, size / 2 + 1, size - 1, ...some()];
  const expected = Float32Array.from(parts, (i) => plainPart(windowed, size, i));
  const actual = Float32Array.from(parts, (i) => floatsAt(spectrum, size)[i]);
  t.ok(errorDb(expected, actual) < -120, `forward: ${name}`);

  kernels['inverseFft'](frame, samples, length, Window[window], spectrum, size);
  t.ok(errorDb(shaped(windowed), floatsAt(samples, length)) < -120, `inverse: ${name}`);
  t.same([heap.f32[spectrum / 4 + size], heap.f32[samples / 4 + length]], [7, 7], `bounds: ${name}`);
}

for (let size = SMALLEST_FFT; size <= LARGEST_FFT; size *= 2) {
  check(size, size, 'sine');
  if (size > 2048) continue;
  check(size, size, 'rectangle');
  check(size, Math.max(SMALLEST_FFT, size / 4), 'hann');
}
