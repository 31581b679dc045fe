/** FFT data as scsynth lays it out: DC, Nyquist, then a pair of floats for each bin between them. */
import {
  type Float,
  type FloatLike,
  type Floats,
  type Int,
  type IntLike,
  type Var,
  copyBytes,
  f32,
  i32,
  range,
  zeroBytes,
} from '../../../wasm/index.js';
import { loadPairs, storePairs } from './complex.js';

export const LARGEST_FFT = 262144;

/** Real and imaginary part, or magnitude and phase. */
export type Bin = readonly [Float, Float];
export type BinLike = readonly [FloatLike, FloatLike];

export class Spectrum {
  /** How many bins lie between DC and Nyquist. */
  readonly count: Int;
  readonly dc: Var<Float>;
  readonly nyquist: Var<Float>;

  /** `size` counts floats. */
  constructor(
    readonly data: Floats,
    readonly size: Int,
  ) {
    this.count = size.shr(1).sub(1);
    this.dc = data.at(0);
    this.nyquist = data.at(1);
  }

  /** The two floats of a bin, in place. Bin 0 is the first above DC. */
  bin(index: IntLike): readonly [Var<Float>, Var<Float>] {
    const pair = this.data.from(i32(index).shl(1));
    return [pair.at(2), pair.at(3)];
  }

  setBin(index: IntLike, values: BinLike): void {
    this.bin(index).forEach((part, i) => part.set(values[i]));
  }

  /** So many bins of the whole, rounded towards zero. */
  share(fraction: Float): Int {
    return i32(fraction.mul(this.count));
  }

  /** Gives each bin a new value, from its own and from those of the same bin of `others`, four at a time. */
  mapBins(change: (own: Bin, ...others: Bin[]) => BinLike, ...others: Spectrum[]): void {
    const [own, ...rest] = [this, ...others];
    const apply = (read: (spectrum: Spectrum) => Bin) => change(read(own), ...rest.map(read));
    // DC and Nyquist go along as a bin, which aligns the vectors, and are put back afterwards.
    const [dc, nyquist, whole] = [this.dc.get(), this.nyquist.get(), this.size.and(-8)];
    range(0, whole, 8, (at) => {
      const [first, second] = apply((spectrum) => loadPairs(spectrum.data, at));
      storePairs(this.data, at, f32(first), f32(second));
    });
    range(whole.shr(1).sub(1).max(0), this.count, 1, (index) => {
      const read = (spectrum: Spectrum) => spectrum.bin(index).map((part) => part.get()) as unknown as Bin;
      this.setBin(index, apply(read));
    });
    this.dc.set(dc);
    this.nyquist.set(nyquist);
  }

  /** Does the same for DC and Nyquist, which are real numbers with a sign in either kind of coordinates. */
  mapEdges(change: (own: Float, ...others: Float[]) => FloatLike, ...others: Spectrum[]): void {
    for (const edge of ['dc', 'nyquist'] as const)
      this[edge].set(change(this[edge].get(), ...others.map((other) => other[edge].get())));
  }

  /** Takes the bins from `first` up to `end` from another spectrum, or clears them. */
  takeBins(source: Spectrum | undefined, first: IntLike, end: IntLike): void {
    const at = (spectrum: Spectrum) => spectrum.data.from(i32(first).add(1).shl(1)).address;
    const bytes = i32(end).sub(first).shl(3);
    if (source) copyBytes(at(this), at(source), bytes);
    else zeroBytes(at(this), bytes);
  }

  copyFrom(source: Spectrum): void {
    copyBytes(this.data.address, source.data.address, this.size.shl(2));
  }
}
