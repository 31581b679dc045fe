/**
 * The FFT's middle passes, which work in place and need no shuffles. A point is four neighbouring coefficients
 * of a block: a vector of real parts, then one of imaginary parts. Spans count the points of a block.
 */
import {
  type Float,
  type Floats,
  type Int,
  type IntLike,
  type Var,
  breakIf,
  broadcastAt,
  filledTable,
  floats,
  i32,
  loop,
  loopWhile,
  procedure,
  variable,
  when,
} from '../../kit.js';
import { LARGEST_FFT } from '../../../vocabulary/spectral/spectrum.js';
import { type Twiddles, anglesOf, join, joinReal, split, splitReal, writeTwiddles } from './butterflies.js';
import { Complex } from '../../../vocabulary/spectral/complex.js';

export const POINT_FLOATS = 8;
export const POINT_BYTES = 4 * POINT_FLOATS;
/** The blocks of the last pass at the largest size. */
const MOST_SPLIT = LARGEST_FFT / (4 * POINT_FLOATS);

/** The places of a point's two vectors. */
export type Point = readonly [Var<Float>, Var<Float>];

const pointAt = (points: Floats, ahead = 0): Point => [points.vectorAt(ahead), points.vectorAt(ahead + 4)];

export const loadColumn = (column: Point[]): Complex[] =>
  column.map(([re, im]) => new Complex(re.get(), im.get()));

export function storeColumn(column: Point[], values: Complex[]): void {
  column.forEach(([re, im], k) => {
    re.set(values[k].re);
    im.set(values[k].im);
  });
}

/** V8 orders arithmetic by the stores that it feeds. After a `split`, this order spills fewer registers. */
function storeByParts(column: Point[], values: Complex[]): void {
  column.forEach(([re], k) => re.set(values[k].re));
  column.forEach(([, im], k) => im.set(values[k].im));
}

/** So many arrays, `stride` floats apart. Each is found from the last, which takes no more registers. */
export function rowsFrom(first: Floats, stride: Int, count: number): Floats[] {
  const rows = [first];
  while (rows.length < count) rows.push(rows[rows.length - 1].from(stride));
  return rows;
}

/** The points at one place in so many neighbouring blocks. */
export function columnAt(first: Floats, span: Int, count = 4): Point[] {
  const known = span.constant;
  if (known === undefined) return rowsFrom(first, span.mul(POINT_FLOATS), count).map((row) => pointAt(row));
  return Array.from({ length: count }, (_, k) => pointAt(first, k * known * POINT_FLOATS));
}

/** Visits `first`, and then the arrays `step` floats on, while they start below `end`. For the workspace only. */
export function walk(first: Floats, end: Floats, step: IntLike, visit: (at: Floats) => void): void {
  const address = variable(i32, first.address);
  loop(() => {
    const at = floats(address.get());
    visit(at);
    address.set(at.from(step).address);
    breakIf(address.ge(end.address));
  });
}

/** An array whose start moves on by `step` floats at each call. */
export function cursor(start: Floats, step: number): () => Floats {
  const address = variable(i32, start.address);
  return () => {
    const at = floats(address.get());
    address.set(address.add(4 * step));
    return at;
  };
}

/** The three twiddles of each block from 1 on. They are the same in every pass and at every size. */
const blockTwiddles = filledTable('FFT block twiddles', 6 * MOST_SPLIT, (parts) =>
  anglesOf(MOST_SPLIT)
    .subarray(1)
    .forEach((angle, i) => writeTwiddles(parts, 6 * i, 1, angle)),
);

const SPLITTING = { real: splitReal, complex: split, store: storeByParts };
const JOINING = { real: joinReal, complex: join, store: storeColumn };
type Direction = typeof SPLITTING;

/** Goes between blocks of `span` and blocks four times as long. */
function pass(direction: Direction, points: Floats, size: Int, span: Int): void {
  const [quarter, single] = [span.mul(POINT_FLOATS), span.constant === 1];
  const eachColumn = (block: Floats, visit: (column: Point[]) => void) => {
    const visitAt = (at: Floats) => visit(columnAt(at, span));
    if (single) visitAt(block);
    else walk(block, block.from(quarter), POINT_FLOATS, visitAt);
  };
  eachColumn(points, (column) => storeColumn(column, direction.real(loadColumn(column))));
  const nextTwiddles = cursor(blockTwiddles(), 6);
  walk(points.from(quarter.shl(2)), points.from(size), quarter.shl(2), (block) => {
    const parts = nextTwiddles();
    const load: Twiddles = (power) =>
      new Complex(broadcastAt(parts, 2 * power - 2), broadcastAt(parts, 2 * power - 1));
    const held = single ? undefined : [1, 2, 3].map(load);
    eachColumn(block, (column) =>
      direction.store(
        column,
        direction.complex(loadColumn(column), (power) => held?.[power - 1] ?? load(power)),
      ),
    );
  });
}

/** These passes have code of their own, in which all offsets are constants. */
const SHORT_SPANS = [1, 4, 16];
const LONG_SPAN = 64;

const shortPass = (direction: Direction, points: Floats, size: Int, longest: Int) => (span: number) =>
  when(longest.gt(span), () => pass(direction, points, size, i32(span)));

/** (points, size, longest): splits blocks of that span, a power of 4, into single points. `size` counts floats. */
export const splitBlocks = procedure('splitBlocks', [i32, i32, i32], (address, size, longest) => {
  const span = variable(i32, longest.shr(2));
  loopWhile(
    () => span.ge(LONG_SPAN),
    () => {
      pass(SPLITTING, floats(address), size, span.get());
      span.set(span.shr(2));
    },
  );
  SHORT_SPANS.toReversed().forEach(shortPass(SPLITTING, floats(address), size, longest));
});

/** (points, size, longest): the way back. */
export const joinBlocks = procedure('joinBlocks', [i32, i32, i32], (address, size, longest) => {
  SHORT_SPANS.forEach(shortPass(JOINING, floats(address), size, longest));
  const span = variable(i32, LONG_SPAN);
  loopWhile(
    () => span.lt(longest),
    () => {
      pass(JOINING, floats(address), size, span.get());
      span.set(span.shl(2));
    },
  );
});
