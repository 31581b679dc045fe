/** PV units that move bin i to `shift + i * stretch`. */
import {
  type Float,
  type Floats,
  type Int,
  cell,
  f32,
  f64,
  floats,
  i32,
  loopWhile,
  nearestInt,
  range,
  select,
  variable,
  when,
} from '../../kit.js';
import type { Spectrum } from '../../../vocabulary/spectral/spectrum.js';
import { pvUGen } from './pv-ugen.js';

type Mapping = Readonly<Record<'stretch' | 'shift', Float>>;

/** The pairs of floats around a bin's place in the result. */
interface Place {
  nearest(): Floats;
  /** The two on either side, and how far it lies towards the second. */
  around(): readonly [Floats, Floats, Float];
}

type Move = (bin: Floats, place: Place) => void;

/** Bins that do not exist stand for DC and Nyquist, which `rebuild` leaves out. */
function anyPlace({ data, count }: Spectrum, place: Float): Place {
  const bin = (index: Int) => data.from(select(index.below(count), index.add(1), 0).shl(1));
  const lower = place.floor().roughInt();
  return {
    // With the float just below a half, this rounds as a half does in double precision. It takes -1 to 0 too.
    nearest: () => bin(place.add(0.5 - 2 ** -25).roughInt()),
    around: () => [bin(lower), bin(lower.add(1)), place.sub(place.floor())],
  };
}

/** From this place on, every float is exact in fixed point, where a run can cover so many bins. */
const FIRST_FIXED = 16;
const FRACTION_BITS = 19;
const ONE_BIN = 2 ** FRACTION_BITS;
const LONGEST_RUN = 2048;
const MANTISSA = 2 ** 23 - 1;

/** Moves bins by fours, to places that rise by `step` and stay inside the result. */
function moveRun(result: Spectrum, first: Floats, count: Int, from: Float, step: Float, move: Move): void {
  const fixed = (x: Float) => nearestInt(f64(x).mul(ONE_BIN));
  const origin = result.data.from(from.roughInt().add(1).shl(1)).address;
  const bin = (position: Int) => floats(origin.add(position.shr(FRACTION_BITS).shl(3)));
  // It is kept half a bin ahead, ready for rounding.
  const [position, stride] = [variable(i32, fixed(from.sub(from.floor())).add(ONE_BIN / 2)), fixed(step)];
  range(0, count.shl(3), 32, (bytes) => {
    for (let i = 0; i < 4; i++) {
      const ahead = position.add(stride.mul(i));
      const exact = ahead.sub(ONE_BIN / 2);
      move(floats(first.address.add(bytes)).from(2 * i), {
        nearest: () => bin(ahead),
        around: () => [bin(exact), bin(exact).from(2), f32(exact.and(ONE_BIN - 1)).mul(1 / ONE_BIN)],
      });
    }
    position.set(position.add(stride.shl(2)));
  });
}

/**
 * Places are summed in single precision, as in scsynth: their rounding decides between neighbouring bins.
 * Between two powers of two, that sum has equal steps as soon as two of them agree, and needs no floats.
 */
function moveBins(source: Spectrum, result: Spectrum, { stretch, shift }: Mapping, move: Move): void {
  const { count } = source;
  const [bin, place] = [variable(i32), variable(f32, shift)];
  const own = () => source.data.from(bin.add(1).shl(1));
  const takeRun = () => {
    const [from, next] = [place.get(), place.add(stretch)];
    const [bits, step] = [from.bits(), next.bits().sub(from.bits())];
    const end = f32(count.sub(1)).min(from.add(LONGEST_RUN)).bits().min(bits.or(MANTISSA));
    const room = end.sub(bits);
    when(step.gt(0).and(room.shr(2).ge(step)).and(next.add(stretch).bits().sub(next.bits()).eq(step)), () => {
      const length = room.div(step).min(count.sub(bin).sub(1)).and(-4);
      moveRun(result, own(), length, from, next.sub(from), move);
      bin.set(bin.add(length));
      place.set(bits.add(step.mul(length)).asFloat());
    });
  };
  // Places that rise never come back from past the end.
  const end = select(stretch.ge(0), f32(count), Infinity);
  loopWhile(
    () => bin.lt(count).and(place.lt(end)),
    () => {
      when(place.ge(FIRST_FIXED), takeRun);
      move(own(), anyPlace(result, place.get()));
      bin.set(bin.add(1));
      place.set(place.add(stretch));
    },
  );
}

function addTo(sums: Floats, parts: readonly Float[]): void {
  parts.forEach((part, i) => sums.at(i).set(sums.at(i).add(part)));
}

const partsOf = (bin: Floats) => [bin.at(0).get(), bin.at(1).get()];

const add: Move = (bin, place) => addTo(place.nearest(), partsOf(bin));

/** For bins that never meet. */
const copy: Move = (bin, place) => cell(f64, place.nearest().address).set(cell(f64, bin.address));

const spread: Move = (bin, place) => {
  const [[lower, upper, fraction], parts] = [place.around(), partsOf(bin)];
  addTo(
    lower,
    parts.map((part) => part.mul(fraction.subFrom(1))),
  );
  addTo(
    upper,
    parts.map((part) => part.mul(fraction)),
  );
};

export const PV_BinShift = pvUGen(
  'PV_BinShift',
  { coordinates: 'complex', inputs: ['stretch', 'shift', 'interpolate'], defaults: { interpolate: 0 } },
  (work, inputs) =>
    work.rebuild((result) => {
      const by = (move: Move) => () => moveBins(work.a, result, inputs, move);
      const staysApart = inputs.stretch.ge(1).and(inputs.shift.ge(-0.5));
      result.takeBins(undefined, 0, result.count);
      when(inputs.interpolate.gt(0), by(spread), () => when(staysApart, by(copy), by(add)));
    }),
);

export const PV_MagShift = pvUGen(
  'PV_MagShift',
  { coordinates: 'polar', inputs: ['stretch', 'shift'] },
  (work, inputs) =>
    work.rebuild((result) => {
      result.mapBins((_, [, phase]) => [0, phase], work.a);
      moveBins(work.a, result, inputs, (bin, place) => addTo(place.nearest(), [bin.at(0).get()]));
    }),
);
