/**
 * The FFT of real samples and its inverse. Even and odd samples go through a complex FFT of half the size,
 * as real and imaginary parts. A spectrum has scsynth's layout: DC, Nyquist, then each bin's two parts.
 */
import { workspaceOf } from '../../../runtime/context.js';
import {
  type Bool,
  type Float,
  type Floats,
  type Int,
  broadcast,
  f32,
  floats,
  i32,
  lane,
  procedure,
  range,
  repeat,
  select,
  shuffle,
  switchOn,
  table,
  when,
} from '../../kit.js';
import { FEWEST_POINTS, MOST_POINTS, Points, complexFft } from './complex-fft.js';
import { Complex, loadPairs, storePairs, unzip, zip } from './complex.js';

export const SMALLEST_FFT = 8;
export const LARGEST_FFT = 2 * MOST_POINTS;
/** Smaller transforms are padded to this size. */
const SMALLEST_DIRECT = 2 * FEWEST_POINTS;

/** The `wintype` input of FFT and IFFT. */
export const Window = { rectangle: -1, sine: 0, hann: 1 } as const;

export const isFftSize = (size: Int): Bool =>
  size
    .ge(SMALLEST_FFT)
    .and(size.le(LARGEST_FFT))
    .and(size.and(size.sub(1)).eq(0));

const floorPowerOfTwo = (n: number) => 1 << (31 - Math.clz32(n));

/** The window of length n starts at index n. Hann's window is its square. */
const sineWindows = table('FFT sine windows', 2 * LARGEST_FFT, (index) =>
  Math.sin(Math.PI * (index / floorPowerOfTwo(index) - 1)),
);

/** For size n, entry n/4 + k - 1 is -i exp(-2πi k/n): four real parts, then their four imaginary parts. */
const mirrorTwiddles = table('FFT mirror twiddles', LARGEST_FFT, (index) => {
  const entry = (index >> 3) * 4 + (index & 3);
  const angle = (-Math.PI / 2) * ((entry + 1) / floorPowerOfTwo(entry));
  return index & 4 ? Math.sin(angle) : Math.cos(angle);
});

function workspace(frame: Int) {
  const all = workspaceOf(frame);
  const [points, spare] = [new Points(all), new Points(all.from(Points.FLOATS))];
  return { points, spare, padded: all.from(2 * Points.FLOATS) };
}

/** Visits the samples by eights. `shape` multiplies the two vectors by their part of the window, and by `gain`. */
function throughWindow(
  length: Int,
  window: Int,
  gain: Float,
  visit: (index: Int, shape: (halves: Float[]) => [Float, Float]) => void,
): void {
  const [sines, level] = [sineWindows().from(length), broadcast(gain)];
  const weights = [() => level, (sine: Float) => sine.mul(level), (sine: Float) => sine.squared().mul(level)];
  switchOn(
    window.sub(Window.rectangle),
    weights.map((weight) => () => {
      range(0, length, 8, (index) => {
        const part = sines.from(index);
        visit(index, ([low, high]) => [
          low.mul(weight(part.vectorAt(0))),
          high.mul(weight(part.vectorAt(4))),
        ]);
      });
    }),
  );
}

/**
 * Between the half-size complex spectrum and the real one, each bin is mixed with its mirror image.
 * The same formula goes both ways, with the twiddles conjugated, and doubles the level.
 */
function mixMirrors(
  count: Int,
  turn: 'mul' | 'mulConjugate',
  load: (bin: Int) => Complex,
  store: (bin: Int, values: Complex) => void,
): void {
  const reversed = (part: Float) => shuffle(part, part, [3, 2, 1, 0]);
  const factors = mirrorTwiddles().from(count);
  range(0, count.shr(1), 4, (k) => {
    const [bin, mirror, w] = [k.add(1), count.sub(4).sub(k), factors.from(k.shl(1))];
    const [a, b] = [load(bin), load(mirror).map(reversed)];
    const even = new Complex(a.re.add(b.re), a.im.sub(b.im));
    const twiddle = new Complex(w.vectorAt(0).get(), w.vectorAt(4).get());
    const odd = new Complex(a.re.sub(b.re), a.im.add(b.im))[turn](twiddle);
    store(bin, even.add(odd));
    store(mirror, new Complex(even.re.sub(odd.re), odd.im.sub(even.im)).map(reversed));
  });
}

/** With its parts exchanged before and after, the forward transform is the inverse. */
const exchanged = ({ re, im }: Complex) => new Complex(im, re);

/**
 * (frame, spectrum, size, samples, length, window): the spectrum of `length` samples, padded with zeros to `size`.
 * Both must pass `isFftSize`, and `length` is no greater. The spectrum may take the samples' place.
 */
export const forwardFft = procedure(
  'forwardFft',
  [i32, i32, i32, i32, i32, i32],
  (frame, spectrum, size, samples, length, window) => {
    const { points, spare, padded } = workspace(frame);
    const count = size.max(SMALLEST_DIRECT).shr(1);
    throughWindow(length, window, f32(0.5), (index, shape) => {
      const from = floats(samples).from(index);
      points.from(index.shr(1)).store(new Complex(...unzip(...shape([from.vectorAt(0), from.vectorAt(4)]))));
    });
    range(length.shr(1), count, 4, (index) => points.from(index).store(new Complex(f32(0), f32(0))));

    const half = complexFft(points, spare, count);
    const isPadded = size.lt(SMALLEST_DIRECT);
    const bins = floats(select(isPadded, padded.address, spectrum));
    const { re, im } = half.load().map((part) => lane(part, 0).mul(2));
    bins.at(0).set(re.add(im));
    bins.at(1).set(re.sub(im));
    mixMirrors(
      count,
      'mul',
      (bin) => half.from(bin).load(),
      (bin, values) => storePairs(bins, bin.shl(1), values.re, values.im),
    );
    when(isPadded, () => forEachPaddedPart(floats(spectrum), size, padded, (own, wide) => own.set(wide)));
  },
);

type Part = ReturnType<Floats['at']>;

/** Pairs each float of a small spectrum with its place in the padded one, whose bins lie closer. */
function forEachPaddedPart(bins: Floats, size: Int, padded: Floats, visit: (own: Part, wide: Part) => void) {
  const spacing = i32(SMALLEST_DIRECT).div(size);
  repeat(size, (i) => visit(bins.at(i), padded.at(i.and(-2).mul(spacing).add(i.and(1)))));
}

/** (frame, samples, length, window, spectrum, size): the first `length` samples of a spectrum's signal. */
export const inverseFft = procedure(
  'inverseFft',
  [i32, i32, i32, i32, i32, i32],
  (frame, samples, length, window, spectrum, size) => {
    const { points, spare, padded } = workspace(frame);
    const count = size.max(SMALLEST_DIRECT).shr(1);
    const isPadded = size.lt(SMALLEST_DIRECT);
    when(isPadded, () => {
      range(0, SMALLEST_DIRECT, 4, (i) => padded.vectorAt(i).set(0));
      forEachPaddedPart(floats(spectrum), size, padded, (own, wide) => wide.set(own));
    });
    const bins = floats(select(isPadded, padded.address, spectrum));
    const [dc, nyquist] = [bins.at(0).get(), bins.at(1).get()];
    points.store(exchanged(new Complex(dc.add(nyquist), dc.sub(nyquist))));
    mixMirrors(
      count,
      'mulConjugate',
      (bin) => new Complex(...loadPairs(bins, bin.shl(1))),
      (bin, values) => points.from(bin).store(exchanged(values)),
    );

    const signal = complexFft(points, spare, count);
    throughWindow(length, window, f32(size).divInto(1), (index, shape) => {
      const { re, im } = exchanged(signal.from(index.shr(1)).load());
      const to = floats(samples).from(index);
      shape(zip(re, im)).forEach((half, i) => to.vectorAt(4 * i).set(half));
    });
  },
);
