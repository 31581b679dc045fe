/** PV units that change the magnitudes of one spectrum. */
import { type Float, type Int, f32, f64, i32, randomOf, repeat, select, variable, when } from '../../kit.js';
import { Coordinates } from '../../../vocabulary/spectral/coordinates.js';
import { Spectrum } from '../../../vocabulary/spectral/spectrum.js';
import { pvUGen } from './pv-ugen.js';

/** `limit` gets the magnitude that is compared, and the value to change, which has a sign at DC and Nyquist. */
const thresholded = (name: string, limit: (value: Float, magnitude: Float, threshold: Float) => Float) =>
  pvUGen(name, { coordinates: 'polar', inputs: ['threshold'] }, ({ a }, { threshold }) => {
    a.mapEdges((value) => limit(value, value.abs(), threshold));
    a.mapBins(([magnitude, phase]) => [limit(magnitude, magnitude, threshold), phase]);
  });

export const PV_MagAbove = thresholded('PV_MagAbove', (value, magnitude, threshold) =>
  select(magnitude.lt(threshold), 0, value),
);

export const PV_MagBelow = thresholded('PV_MagBelow', (value, magnitude, threshold) =>
  select(magnitude.gt(threshold), 0, value),
);

export const PV_MagClip = thresholded('PV_MagClip', (value, magnitude, threshold) =>
  select(
    magnitude.gt(threshold),
    select(value.lt(0).and(value.ne(magnitude)), threshold.neg(), threshold),
    value,
  ),
);

export const PV_MagSquared = pvUGen('PV_MagSquared', { coordinates: 'polar' }, ({ a }) => {
  a.mapEdges((value) => value.squared());
  a.mapBins(([magnitude, phase]) => [magnitude.squared(), phase]);
});

/** Keeps the peaks. As in scsynth it works upwards in place, so a bin above one that it cleared may pass as a peak. */
export const PV_LocalMax = pvUGen(
  'PV_LocalMax',
  { coordinates: 'polar', inputs: ['threshold'] },
  ({ a }, { threshold }) => {
    const magnitude = (index: Int | number) => a.bin(index)[0];
    const peak = (value: Float, own: Float, below: Float, above: Float) =>
      select(own.lt(threshold.max(below).max(above)), 0, value);
    const [dc, nyquist, last] = [a.dc.abs(), a.nyquist.abs(), a.count.sub(1)];
    const top = magnitude(last).get();
    a.dc.set(peak(a.dc, dc, dc, magnitude(0)));
    a.nyquist.set(peak(a.nyquist, nyquist, top, nyquist));
    const below = variable(f32, dc);
    const visit = (index: Int, above: Float) => {
      const own = magnitude(index);
      below.set(peak(own, own, below, above));
      own.set(below);
    };
    repeat(last, (index) => visit(index, magnitude(index.add(1))));
    visit(last, nyquist);
  },
);

/** The mean of each magnitude and its neighbours. Those beyond the ends count as zero. */
export const PV_MagSmear = pvUGen(
  'PV_MagSmear',
  { coordinates: 'polar', inputs: ['bins'] },
  (work, { bins }) => {
    const { a } = work;
    const reach = i32(bins).clip(0, a.count.sub(1));
    const scale = f32(reach.shl(1).add(1)).divInto(1);
    const magnitude = (index: Int) =>
      f64(select(index.below(a.count), a.bin(index.clip(0, a.count.sub(1)))[0], 0));
    const sum = variable(f64);
    repeat(reach, (index) => sum.set(sum.add(magnitude(index))));
    work.rebuild((result) =>
      repeat(a.count, (index) => {
        sum.set(sum.add(magnitude(index.add(reach)).sub(magnitude(index.sub(reach).sub(1)))));
        result.setBin(index, [f32(sum).mul(scale), a.bin(index)[1]]);
      }),
    );
  },
);

export const PV_MagFreeze = pvUGen(
  'PV_MagFreeze',
  { coordinates: 'polar', inputs: ['freeze'] },
  (work, { freeze }) =>
    work.keep((kept, isFirst) => {
      const { a } = work;
      const frozen = new Spectrum(kept, a.size);
      when(
        freeze.gt(0).and(isFirst.not()),
        () => {
          a.mapEdges((_, value) => value, frozen);
          a.mapBins(([, phase], [magnitude]) => [magnitude, phase], frozen);
        },
        () => frozen.copyFrom(a),
      );
    }),
);

/** Scales each bin by a random number between -1 and 1, in whichever coordinates it is. */
export const PV_MagNoise = pvUGen('PV_MagNoise', { random: true }, ({ frame, a, buffers }) => {
  const random = randomOf(frame);
  const isComplex = buffers[0].coordinates.eq(Coordinates.complex);
  repeat(a.count, (index) => {
    const [[first, second], gain] = [a.bin(index), random.bipolar()];
    a.setBin(index, [first.mul(gain), select(isComplex, second.mul(gain), second)]);
  });
  a.mapEdges((value) => value.mul(random.bipolar()));
});
