/**
 * The FFT of real samples and its inverse. One pass takes the samples through their window into blocks in the
 * workspace; blocks.ts splits those, and bins.ts gives scsynth's layout: DC, Nyquist, then each bin's two parts.
 */
import { workspaceOf } from '../../../runtime/context.js';
import {
  type Bool,
  type Float,
  type Floats,
  type Int,
  broadcast,
  f32,
  filledTable,
  floats,
  i32,
  procedure,
  range,
  repeat,
  select,
  switchOn,
  when,
  zeroBytes,
} from '../../kit.js';
import { LARGEST_FFT } from '../../../vocabulary/spectral/spectrum.js';
import { GROUP_FLOATS, binsToPoints, pointsToBins } from './bins.js';
import {
  POINT_FLOATS,
  type Point,
  columnAt,
  cursor,
  joinBlocks,
  loadColumn,
  rowsFrom,
  splitBlocks,
  storeColumn,
  walk,
} from './blocks.js';
import { joinCyclic, joinReal, splitCyclic, splitReal } from './butterflies.js';
import { Complex } from '../../../vocabulary/spectral/complex.js';

export const SMALLEST_FFT = 8;

/** The `wintype` input of FFT and IFFT. */
export const Window = { rectangle: -1, sine: 0, hann: 1 } as const;

export const isFftSize = (size: Int): Bool =>
  size
    .ge(SMALLEST_FFT)
    .and(size.le(LARGEST_FFT))
    .and(size.and(size.sub(1)).eq(0));

/** The first pass sees its samples as four or eight rows, whose length in vectors is a power of 4. */
const spanOf = (size: Int): Int => i32(1).shl(size.trailingZeros().sub(4).max(0).and(-2));

/** The window of length n starts at index n, and goes column by column. Hann's window is its square. */
const sineWindows = filledTable('FFT sine windows', 2 * LARGEST_FFT, (sines) => {
  for (let length = SMALLEST_FFT; length <= LARGEST_FFT; length *= 2) {
    const rows = length < 16 ? 2 : 4 << (Math.log2(length) & 1);
    for (let row = 0; row < rows; row++) writeSines(sines, length, rows, row);
  }
});

/** By turning a point, whose error in double precision stays far below a single's last bit. */
function writeSines(sines: Float32Array, length: number, rows: number, row: number): void {
  const [cos, sin] = [Math.cos(Math.PI / length), Math.sin(Math.PI / length)];
  let [re, im] = [Math.cos((Math.PI * row) / rows), Math.sin((Math.PI * row) / rows)];
  for (let i = 0; i < length / rows; i++) {
    sines[length + (i & -4) * rows + 4 * row + (i & 3)] = im;
    const next = re * cos - im * sin;
    im = re * sin + im * cos;
    re = next;
  }
}

/** Multiplies samples by the window whose sines lie at a place. */
type Shape = (samples: Float, sines: Floats, ahead: number) => Float;

const SHAPES: Shape[] = [
  (samples) => samples.get(),
  (samples, sines, ahead) => samples.mul(sines.vectorAt(ahead)),
  (samples, sines, ahead) => samples.mul(sines.vectorAt(ahead).squared()),
];

const withShape = (window: Int, use: (shape: Shape) => void) =>
  switchOn(
    window.sub(Window.rectangle),
    SHAPES.map((shape) => () => use(shape)),
  );

/** (to, from, length, window), for a window that is shorter than its transform. */
const applyWindow = procedure('applyWindow', [i32, i32, i32, i32], (to, from, length, window) => {
  const [row, nextSines] = [spanOf(length).shl(2), cursor(sineWindows().from(length), 4)];
  withShape(window, (shape) =>
    range(0, row, 4, (column) =>
      range(column, length, row, (i) =>
        floats(to)
          .vectorAt(i)
          .set(shape(floats(from).vectorAt(i), nextSines(), 0)),
      ),
    ),
  );
});

type Visit = (rows: Floats[], column: Point[], shape: (samples: Float, row: number) => Float) => void;

function eachColumn(points: Floats, samples: Floats, size: Int, window: Int, visit: Visit): void {
  const span = spanOf(size);
  const inRows = (count: number) => () =>
    withShape(window, (shape) => {
      const [nextSamples, nextSines] = [cursor(samples, 4), cursor(sineWindows().from(size), 4 * count)];
      walk(points, points.from(span.mul(POINT_FLOATS)), POINT_FLOATS, (at) => {
        const [rows, sines] = [rowsFrom(nextSamples(), span.shl(2), count), nextSines()];
        visit(rows, columnAt(at, span, count / 2), (value, row) => shape(value, sines, 4 * row));
      });
    });
  when(span.shl(4).eq(size), inRows(4), inRows(8));
}

/** (points, samples, size, window) */
const samplesToBlocks = procedure('samplesToBlocks', [i32, i32, i32, i32], (points, samples, size, window) =>
  eachColumn(floats(points), floats(samples), size, window, (rows, column, shape) => {
    const load = (row: number) => shape(rows[row].vectorAt(0).get(), row);
    const halve = (row: number) => {
      const [a, b] = [load(row), load(row + 4)];
      return new Complex(a.add(b), a.sub(b));
    };
    const first = [0, 1, 2, 3];
    const blocks = rows.length === 4 ? splitCyclic(first.map(load)) : splitReal(first.map(halve));
    storeColumn(column, blocks);
  }),
);

/** (samples, points, size, window, gain) */
const blocksToSamples = procedure(
  'blocksToSamples',
  [i32, i32, i32, i32, f32],
  (samples, points, size, window, gain) => {
    const level = broadcast(gain);
    eachColumn(floats(points), floats(samples), size, window, (rows, column, shape) => {
      const blocks = loadColumn(column);
      const store = (value: Float, row: number) => rows[row].vectorAt(0).set(shape(value.mul(level), row));
      if (rows.length === 4) return joinCyclic(blocks).forEach(store);
      joinReal(blocks).forEach(({ re, im }, row) => {
        store(re.add(im), row);
        store(re.sub(im), row + 4);
      });
    });
  },
);

/** A transform below `GROUP_FLOATS` is padded to that size. */
function workspace(frame: Int, size: Int) {
  const [points, full] = [workspaceOf(frame), size.max(GROUP_FLOATS)];
  return { points, full, padded: points.from(full.add(2 * POINT_FLOATS)), isSmall: size.lt(full) };
}

type Part = ReturnType<Floats['at']>;

/** Pairs each float of a small spectrum with its place in the padded one, whose bins lie closer. */
function forEachPaddedPart(bins: Floats, size: Int, padded: Floats, visit: (own: Part, wide: Part) => void) {
  const spacing = i32(GROUP_FLOATS).div(size);
  repeat(size, (i) => visit(bins.at(i), padded.at(i.and(-2).mul(spacing).add(i.and(1)))));
}

/**
 * (frame, spectrum, size, samples, length, window): the spectrum of `length` samples, padded with zeros to `size`.
 * Both must pass `isFftSize`, and `length` is no greater. The spectrum may take the samples' place.
 */
export const forwardFft = procedure(
  'forwardFft',
  [i32, i32, i32, i32, i32, i32],
  (frame, spectrum, size, samples, length, window) => {
    const { points, full, padded, isSmall } = workspace(frame, size);
    when(
      length.eq(full),
      () => samplesToBlocks(points.address, samples, full, window),
      () => {
        applyWindow(padded.address, samples, length, window);
        zeroBytes(padded.from(length).address, full.sub(length).shl(2));
        samplesToBlocks(points.address, padded.address, full, Window.rectangle);
      },
    );
    splitBlocks(points.address, full, spanOf(full));
    pointsToBins(select(isSmall, padded.address, spectrum), points.address, full);
    when(isSmall, () => forEachPaddedPart(floats(spectrum), size, padded, (own, wide) => own.set(wide)));
  },
);

/** (frame, samples, length, window, spectrum, size): the first `length` samples of a spectrum's signal. */
export const inverseFft = procedure(
  'inverseFft',
  [i32, i32, i32, i32, i32, i32],
  (frame, samples, length, window, spectrum, size) => {
    const { points, full, padded, isSmall } = workspace(frame, size);
    when(isSmall, () => {
      range(0, GROUP_FLOATS, 4, (i) => padded.vectorAt(i).set(0));
      forEachPaddedPart(floats(spectrum), size, padded, (own, wide) => wide.set(own));
    });
    binsToPoints(points.address, select(isSmall, padded.address, spectrum), full);
    joinBlocks(points.address, full, spanOf(full));
    const gain = f32(size).divInto(2);
    when(
      length.eq(full),
      () => blocksToSamples(samples, points.address, full, window, gain),
      () => {
        blocksToSamples(padded.address, points.address, full, Window.rectangle, gain);
        applyWindow(samples, padded.address, length, window);
      },
    );
  },
);
