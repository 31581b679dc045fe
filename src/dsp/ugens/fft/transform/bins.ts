/**
 * The FFT's pass between single points and a spectrum. The point of angle 2πk/m gives bins k, m + k, 2m - k and
 * m - k, where m is a quarter of the size. Four points are transposed, to take that step side by side.
 */
import {
  EACH_LANE,
  type Floats,
  type Int,
  filledTable,
  floats,
  i32,
  ints,
  procedure,
  shuffle,
  transpose,
  vector,
} from '../../kit.js';
import { LARGEST_FFT } from '../../../vocabulary/spectral/spectrum.js';
import { POINT_BYTES, POINT_FLOATS, cursor, walk } from './blocks.js';
import {
  type Twiddles,
  anglesOf,
  join,
  joinCyclic,
  split,
  splitCyclic,
  writeTwiddles,
} from './butterflies.js';
import { Complex, unzip, zip } from '../../../vocabulary/spectral/complex.js';

/** For four points in order of angle: their three twiddles as six vectors, then their offsets in bytes. */
const GROUP_WORDS = 28;
const OFFSETS = 24;
/** The bins that a group gives have so many floats. */
export const GROUP_FLOATS = 32;

/** A size of n groups has them from entry n on. */
const groupTable = filledTable('FFT groups', ((2 * LARGEST_FFT) / GROUP_FLOATS) * GROUP_WORDS, (parts) => {
  const offsets = new Int32Array(parts.buffer, parts.byteOffset, parts.length);
  const angles = anglesOf(LARGEST_FFT / POINT_FLOATS);
  for (let points = 4; points <= angles.length; points *= 2) {
    // One more point after the last has the angle π.
    for (let point = 1; point <= points; point++) {
      const angle = point < points ? angles[point] : 1;
      const place = points + angle * points - 1;
      const at = (place >> 2) * GROUP_WORDS + (place & 3);
      offsets[at + OFFSETS] = point * POINT_BYTES;
      writeTwiddles(parts, at, 4, angle);
    }
  }
});

interface Group {
  readonly twiddles: Twiddles;
  point(lane: number): Floats;
  /** The four bins of each of the step's results. Those of the last two lie in reverse. */
  bins(result: number): Floats;
}

function eachGroup(points: Floats, spectrum: Floats, size: Int, visit: (group: Group) => void): void {
  const all = groupTable();
  const [words, half] = [size.shr(Math.log2(GROUP_FLOATS)).mul(GROUP_WORDS), size.shr(1)];
  const [nextRising, nextFalling] = [cursor(spectrum.from(2), 8), cursor(spectrum.from(half.sub(8)), -8)];
  walk(all.from(words), all.from(words.shl(1)), GROUP_WORDS, (entry) => {
    const [rising, falling] = [nextRising(), nextFalling()];
    visit({
      twiddles: (power) =>
        new Complex(entry.vectorAt(8 * power - 8).get(), entry.vectorAt(8 * power - 4).get()),
      point: (lane) => floats(points.address.add(ints(entry.address).at(OFFSETS + lane))),
      bins: (result) => [rising, rising.from(half), falling.from(half), falling][result],
    });
  });
}

/** (spectrum, points, size). It takes room for one more point. */
export const pointsToBins = procedure('pointsToBins', [i32, i32, i32], (to, from, size) => {
  const [spectrum, points] = [floats(to), floats(from)];
  const [edges, middle] = splitCyclic(EACH_LANE.map((lane) => points.at(lane).get()));
  for (const [pair, { re, im }] of [
    [spectrum, edges],
    [spectrum.from(size.shr(1)), middle],
  ] as const) {
    pair.at(0).set(re);
    pair.at(1).set(im);
  }
  points.vectorAt(size).set(points.vectorAt(4));
  points.vectorAt(size, 4).set(0);
  eachGroup(points, spectrum, size, ({ twiddles, point, bins }) => {
    const sources = EACH_LANE.map(point);
    const [re, im] = [0, 4].map((part) => transpose(sources.map((it) => it.vectorAt(part).get())));
    split(
      EACH_LANE.map((k) => new Complex(re[k], im[k])),
      twiddles,
    ).forEach((result, k) => {
      const pairs = zip(result.re, result.im);
      const halves = k < 2 ? pairs : pairs.toReversed().map((it) => shuffle(it, it, [2, 3, 0, 1]));
      halves.forEach((half, i) =>
        bins(k)
          .vectorAt(4 * i)
          .set(half),
      );
    });
  });
});

/** (points, spectrum, size): the way back. */
export const binsToPoints = procedure('binsToPoints', [i32, i32, i32], (to, from, size) => {
  const [points, spectrum] = [floats(to), floats(from)];
  eachGroup(points, spectrum, size, ({ twiddles, point, bins }) => {
    const load = (k: number) => {
      const [low, high] = [0, 4].map((i) => bins(k).vectorAt(i).get());
      if (k < 2) return new Complex(...unzip(low, high));
      return new Complex(shuffle(high, low, [2, 0, 6, 4]), shuffle(high, low, [3, 1, 7, 5]));
    };
    const quarters = join(EACH_LANE.map(load), twiddles);
    const targets = EACH_LANE.map(point);
    for (const [part, ahead] of [
      ['re', 0],
      ['im', 4],
    ] as const)
      transpose(quarters.map((it) => it[part])).forEach((row, lane) =>
        targets[lane].vectorAt(ahead).set(row),
      );
  });
  const [edges, middle] = [spectrum, spectrum.from(size.shr(1))].map(
    (pair) => new Complex(pair.at(0).get(), pair.at(1).get()),
  );
  const [a, b, c, d] = joinCyclic([edges.map((part) => part.mul(0.5)), middle]);
  points.vectorAt(0).set(vector(a, b, c, d));
  points.vectorAt(4).set(points.vectorAt(size).mul(0.5));
});
