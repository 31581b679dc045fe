import { type Float, type Floats, type IntLike, shuffle } from '../../../wasm/index.js';

/** A complex number of generated code, or four of them in a pair of vectors. */
export class Complex {
  constructor(
    readonly re: Float,
    readonly im: Float,
  ) {}

  add(other: Complex): Complex {
    return new Complex(this.re.add(other.re), this.im.add(other.im));
  }
  sub(other: Complex): Complex {
    return new Complex(this.re.sub(other.re), this.im.sub(other.im));
  }
  mul({ re, im }: Complex): Complex {
    return new Complex(this.im.mulSubFrom(im, this.re.mul(re)), this.im.mulAdd(re, this.re.mul(im)));
  }
  mulConjugate({ re, im }: Complex): Complex {
    return new Complex(this.im.mulAdd(im, this.re.mul(re)), this.re.mulSubFrom(im, this.im.mul(re)));
  }
  /** The squared magnitude. */
  norm(): Float {
    return this.re.squared().add(this.im.squared());
  }
  map(change: (part: Float) => Float): Complex {
    return new Complex(change(this.re), change(this.im));
  }
}

/** Parts eight floats into those at even and those at odd places. */
export function unzip(low: Float, high: Float): [Float, Float] {
  return [shuffle(low, high, [0, 2, 4, 6]), shuffle(low, high, [1, 3, 5, 7])];
}

export function zip(even: Float, odd: Float): [Float, Float] {
  return [shuffle(even, odd, [0, 4, 1, 5]), shuffle(even, odd, [2, 6, 3, 7])];
}

/** Four pairs of floats from `index` on, as a vector of their first and one of their second members. */
export function loadPairs(pairs: Floats, index: IntLike): [Float, Float] {
  const from = pairs.from(index);
  return unzip(from.vectorAt(0).get(), from.vectorAt(4).get());
}

export function storePairs(pairs: Floats, index: IntLike, first: Float, second: Float): void {
  const to = pairs.from(index);
  zip(first, second).forEach((half, i) => to.vectorAt(4 * i).set(half));
}
