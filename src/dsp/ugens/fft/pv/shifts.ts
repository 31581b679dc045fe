/** PV units that move bin i to `shift + i * stretch`. */
import {
  type Float,
  type Int,
  ROUNDING_BIAS,
  breakIf,
  f32,
  f64,
  i32,
  repeat,
  select,
  variable,
  when,
} from '../../kit.js';
import type { Spectrum } from '../spectrum.js';
import { pvUGen } from './pv-ugen.js';

type Mapping = Readonly<Record<'stretch' | 'shift', Float>>;

/** Places are summed in single precision, as in scsynth: their rounding decides between neighbouring bins. */
function forEachPlace(
  { count }: Spectrum,
  { stretch, shift }: Mapping,
  visit: (bin: Int, place: Float) => void,
) {
  const place = variable(f32, shift);
  // Places that rise never come back from past the end.
  const end = select(stretch.ge(0), f32(count), Infinity);
  repeat(count, (bin) => {
    breakIf(place.lt(end).not());
    visit(bin, place.get());
    place.set(place.add(stretch));
  });
}

/** Adding the bias is a much quicker way to an integer than `i32`. Like scsynth, it takes -1 to bin 0. */
const nearest = (place: Float) => f64(place).add(0.5).trunc().add(ROUNDING_BIAS).lowWord();

/** Adds to the first floats of a bin, if there is such a bin. */
function addTo(spectrum: Spectrum, bin: Int, parts: readonly Float[]): void {
  when(bin.below(spectrum.count), () => {
    const sums = spectrum.bin(bin);
    parts.forEach((part, i) => sums[i].set(sums[i].add(part)));
  });
}

export const PV_BinShift = pvUGen(
  'PV_BinShift',
  { coordinates: 'complex', inputs: ['stretch', 'shift', 'interpolate'], defaults: { interpolate: 0 } },
  (work, inputs) =>
    work.rebuild((result) => {
      const { a } = work;
      const spread = (bin: Int, place: Float) => {
        const [lower, fraction] = [i32(place.floor()), place.sub(place.floor())];
        for (const [step, weight] of [fraction.subFrom(1), fraction].entries())
          addTo(
            result,
            lower.add(step),
            a.bin(bin).map((part) => part.mul(weight)),
          );
      };
      result.takeBins(undefined, 0, a.count);
      when(
        inputs.interpolate.gt(0),
        () => forEachPlace(a, inputs, spread),
        () => forEachPlace(a, inputs, (bin, place) => addTo(result, nearest(place), a.bin(bin))),
      );
    }),
);

export const PV_MagShift = pvUGen(
  'PV_MagShift',
  { coordinates: 'polar', inputs: ['stretch', 'shift'] },
  (work, inputs) =>
    work.rebuild((result) => {
      const { a } = work;
      result.mapBins((_, [, phase]) => [0, phase], a);
      forEachPlace(a, inputs, (bin, place) => addTo(result, nearest(place), [a.bin(bin)[0]]));
    }),
);
