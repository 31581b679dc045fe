/**
 * The complex FFT: Stockham's self-sorting form, decimating in frequency, in radix 4. Each pass reads one
 * array and writes another. The first runs four butterflies of one transform per vector; by then there are
 * four transforms side by side, so the later ones need no shuffles.
 */
import {
  type Floats,
  type Int,
  type IntLike,
  broadcast,
  floats,
  i32,
  kernel,
  loopWhile,
  range,
  repeat,
  table,
  transpose,
  variable,
  when,
} from '../../kit.js';
import { Complex } from './complex.js';

export const FEWEST_POINTS = 16;
export const MOST_POINTS = 131072;

/** Floats from a real part to its imaginary part. The odd lines keep the two in different cache sets. */
const PLANE = MOST_POINTS + 80;

/** Complex numbers with their real and imaginary parts in separate planes. */
export class Points {
  static readonly FLOATS = 2 * PLANE;

  constructor(readonly real: Floats) {}

  from(index: IntLike): Points {
    return new Points(this.real.from(index));
  }
  load(ahead = 0): Complex {
    return new Complex(this.real.vectorAt(ahead).get(), this.real.vectorAt(PLANE + ahead).get());
  }
  store({ re, im }: Complex, ahead = 0): void {
    this.real.vectorAt(ahead).set(re);
    this.real.vectorAt(PLANE + ahead).set(im);
  }
}

/**
 * For every length n, entry n/4 + p holds the first three powers of exp(-2πi p/n).
 * The six parts of `lanes` neighbouring entries lie together.
 */
function twiddles(longest: number, lanes: number): () => Floats {
  return table(`FFT twiddles by ${lanes}`, 3 * longest, (index) => {
    const entry = Math.floor(index / (6 * lanes)) * lanes + (index % lanes);
    const part = Math.floor(index / lanes) % 6;
    const quarter = 1 << (31 - Math.clz32(entry));
    const angle = (-Math.PI / 2) * ((part >> 1) + 1) * (entry / quarter - 1);
    return part & 1 ? Math.sin(angle) : Math.cos(angle);
  });
}

const firstTwiddles = twiddles(MOST_POINTS, 4);
const laterTwiddles = twiddles(MOST_POINTS / 4, 1);

/** The four-point transform of points that lie `quarter` apart. */
function butterfly(points: Points, quarter: Int): Complex[] {
  const [a, b, c, d] = [0, 1, 2, 3].map((k) => points.from(quarter.mul(k)).load());
  const [evenSum, even, oddSum, odd] = [a.add(c), a.sub(c), b.add(d), b.sub(d)];
  return [
    evenSum.add(oddSum),
    new Complex(even.re.add(odd.im), even.im.sub(odd.re)),
    evenSum.sub(oddSum),
    new Complex(even.re.sub(odd.im), even.im.add(odd.re)),
  ];
}

const twiddled = (values: Complex[], power: (k: number) => Complex) =>
  values.map((value, k) => (k === 0 ? value : value.mul(power(k - 1))));

function firstPass(to: Points, from: Points, quarter: Int): void {
  const factors = firstTwiddles().from(quarter.mul(6));
  range(0, quarter, 4, (p) => {
    const w = factors.from(p.mul(6));
    const results = twiddled(
      butterfly(from.from(p), quarter),
      (k) => new Complex(w.vectorAt(8 * k).get(), w.vectorAt(8 * k + 4).get()),
    );
    const [re, im] = [transpose(results.map((it) => it.re)), transpose(results.map((it) => it.im))];
    const target = to.from(p.shl(2));
    re.forEach((_, k) => target.store(new Complex(re[k], im[k]), 4 * k));
  });
}

/** A pass over `width` interleaved transforms, each of `4 * butterflies` points. */
function laterPass(to: Points, from: Points, quarter: Int, width: Int, butterflies: Int): void {
  repeat(butterflies, (p) => {
    const w = laterTwiddles().from(butterflies.add(p).mul(6));
    const powers = [0, 2, 4].map((k) => new Complex(broadcast(w.at(k)), broadcast(w.at(k + 1))));
    const first = p.mul(width);
    const target = to.from(first.mul(3));
    range(first, first.add(width), 4, (q) => {
      const results = twiddled(butterfly(from.from(q), quarter), (k) => powers[k]);
      const row = target.from(q);
      results.forEach((result, k) => row.from(width.mul(k)).store(result));
    });
  });
}

/** The last pass has no twiddles, and works in place. */
function lastPass(points: Points, count: Int, width: Int): void {
  const pass = (transform: (column: Points) => Complex[]) => () =>
    range(0, width, 4, (q) => {
      const column = points.from(q);
      transform(column).forEach((result, k) => column.from(width.mul(k)).store(result));
    });
  when(
    width.shl(2).eq(count),
    pass((column) => butterfly(column, width)),
    pass((column) => {
      const [a, b] = [column.load(), column.from(width).load()];
      return [a.add(b), a.sub(b)];
    }),
  );
}

const transformPoints = kernel('complexFft', [i32, i32, i32], i32, (input, spare, count) => {
  const at = (address: Int) => new Points(floats(address.get()));
  const quarter = count.shr(2);
  firstPass(at(spare), at(input), quarter);
  const [current, width, butterflies] = [spare, 4, count.shr(4)].map((initial) => variable(i32, initial));
  loopWhile(
    () => butterflies.gt(1),
    () => {
      const other = current.xor(input).xor(spare);
      laterPass(at(other), at(current), quarter, width.get(), butterflies.get());
      current.set(other);
      width.set(width.shl(2));
      butterflies.set(butterflies.shr(2));
    },
  );
  lastPass(at(current), count, width.get());
  return current;
});

/** Transforms `count` points, a power of two. The result is in one of the two arrays, and the other is spoilt. */
export function complexFft(input: Points, spare: Points, count: Int): Points {
  return new Points(floats(transformPoints(input.real.address, spare.real.address, count)));
}
