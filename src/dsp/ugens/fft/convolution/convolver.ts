/** Fast convolution, frame by frame: each frame is padded to twice its length, transformed, multiplied and added up. */
import { target } from '../../../../memory/target.js';
import {
  type Float,
  type Floats,
  type Int,
  type Signal,
  type Unit,
  copyBytes,
  f32,
  findBuffer,
  floats,
  i32,
  lockBuffer,
  print,
  procedure,
  range,
  repeatInVectors,
  select,
  shuffle,
  silentFloats,
  vector,
  when,
  zeroBytes,
} from '../../kit.js';
import { overlapAdd } from '../overlap-add.js';
import { LARGEST_FFT } from '../../../vocabulary/spectral/spectrum.js';
import { SMALLEST_FFT, Window, forwardFft, inverseFft, isFftSize } from '../transform/real-fft.js';

/** (result, a, b, size, adds): the product of two spectra. With `adds`, it is added to the result. */
export const multiplySpectra = procedure(
  'multiplySpectra',
  [i32, i32, i32, i32, i32],
  (to, first, second, size, adds) => {
    const [result, a, b] = [to, first, second].map(floats);
    const signs = vector(f32(-1), f32(1), f32(-1), f32(1));
    const multiply = (keeps: boolean) => () => {
      const plus = (x: Float, y: Float, old: Float) => (keeps ? x.mulAdd(y, old) : x.mul(y));
      const edges = [0, 1].map((i) => plus(a.at(i), b.at(i), result.at(i)));
      range(0, size, 2 * SMALLEST_FFT, (i) => {
        for (let ahead = 0; ahead < 2 * SMALLEST_FFT; ahead += 4) {
          const [x, y, sum] = [
            a.vectorAt(i, ahead).get(),
            b.vectorAt(i, ahead).get(),
            result.vectorAt(i, ahead),
          ];
          const crossed = shuffle(x, x, [1, 0, 3, 2]).mul(shuffle(y, y, [1, 1, 3, 3]));
          sum.set(crossed.mulAdd(signs, plus(x, shuffle(y, y, [0, 0, 2, 2]), sum)));
        }
      });
      edges.forEach((edge, i) => result.at(i).set(edge));
    };
    when(adds.ne(0), multiply(true), multiply(false));
  },
);

/** (frame, samples, length, number): the start of a buffer, padded with zeros. */
export const copyKernel = procedure('copyKernel', [i32, i32, i32, f32], (frame, samples, length, number) => {
  const buffer = findBuffer(frame, number);
  lockBuffer(buffer, 'read', () => {
    const bytes = buffer.frames.min(length).shl(2);
    copyBytes(samples, buffer.data, bytes);
    zeroBytes(samples.add(bytes), length.shl(2).sub(bytes));
  });
});

/** The frame size that an input asks for. Zero or less means the length of the kernel's buffer. */
export const kernelLength = (u: Unit, framesize: Float, kernel: Float): Int =>
  select(framesize.ge(1), i32(framesize), findBuffer(u.frame, kernel).frames);

/** The frames of one unit. They end on whole blocks, or on the largest power of two that divides a block. */
export class Convolver {
  /** Samples per frame. */
  readonly length: Int;
  /** Floats per spectrum. */
  readonly size: Int;
  readonly #runs;
  readonly #chunk: number;

  constructor(
    private readonly u: Unit,
    wanted: () => Int,
    { fewestChunks = 1 } = {},
  ) {
    const { blockSize } = target().config;
    this.#chunk = u.blockSize & -u.blockSize;
    const [least, most] = [Math.max(SMALLEST_FFT, fewestChunks * (blockSize & -blockSize)), LARGEST_FFT / 2];
    const length = u.state(i32, wanted);
    this.#runs = isFftSize(length).and(length.clip(least, most).eq(length));
    this.length = select(this.#runs, length, SMALLEST_FFT);
    this.size = this.length.shl(1);
    u.onStart(() =>
      when(this.#runs.not(), () =>
        print(u, `${u.name}: frames of %g samples are not a power of two from ${least} to ${most}`, length),
      ),
    );
  }

  /** Memory for a spectrum, or for two frames of samples. */
  allocate(): Floats {
    return silentFloats(this.u, this.size);
  }

  /** Turns a frame of samples into its spectrum, in place. */
  transform(samples: Floats): void {
    const { address } = samples;
    zeroBytes(samples.from(this.length).address, this.length.shl(2));
    forwardFft(this.u.frame, address, this.size, address, this.size, Window.rectangle);
  }

  /** Turns a spectrum into samples, in place. */
  transformBack({ address }: Floats): void {
    inverseFft(this.u.frame, address, this.size, Window.rectangle, address, this.size);
  }

  /** Puts the spectrum of a buffer's first frame in `spectrum`. */
  loadKernel(spectrum: Floats, number: Float): void {
    copyKernel(this.u.frame, spectrum.address, this.length, number);
    this.transform(spectrum);
  }

  /** The two frames of samples that a product of spectra stands for. */
  convolve(result: Floats, a: Floats, b: Floats): Floats {
    multiplySpectra(result.address, a.address, b.address, this.size, 0);
    this.transformBack(result);
    return result;
  }

  /**
   * Gathers the inputs. When a frame is full, `respond` gets their spectra, which it may overwrite, and gives two
   * frames of samples for each output. Those start to sound in the same block. `between` runs at all other times.
   */
  process(
    inputs: readonly Float[],
    respond: (...spectra: Floats[]) => Floats[],
    { outputs = 1, between }: { outputs?: number; between?: (chunk: Int, chunks: Int) => void } = {},
  ): Signal[] {
    const { u } = this;
    const chunk = this.#chunk;
    const gathered = inputs.map(() => this.allocate());
    const sums = Array.from({ length: outputs }, () => this.allocate());
    const position = u.state(i32);
    const sources = inputs.map((input) => u.samplesOf(input));
    const signals = sums.map(() => u.newSignal());
    const copy = (to: Floats, from: Floats) => repeatInVectors(chunk, (i) => to.at(i).set(from.at(i)));
    const finishFrame = () => {
      position.set(0);
      for (const samples of gathered) this.transform(samples);
      respond(...gathered).forEach(({ address }, i) =>
        overlapAdd(sums[i].address, address, this.size, this.length),
      );
    };
    u.startWith(() => inputs[0]);
    u.costs(5 * u.blockSize * (inputs.length + outputs));
    return u.either(this.#runs, () => {
      range(0, u.blockSize, chunk, (offset) => {
        gathered.forEach((samples, i) => copy(samples.from(position), sources[i].from(offset)));
        position.set(position.add(chunk));
        when(position.eq(this.length), finishFrame, () =>
          between?.(position.div(chunk), this.length.div(chunk)),
        );
        signals.forEach(({ samples }, i) => copy(samples.from(offset), sums[i].from(position)));
      });
      return signals;
    });
  }
}
