/** PV units that combine two spectra bin by bin, into the first. */
import { type Bool, type Float, select } from '../../kit.js';
import type { Coordinates } from '../../../vocabulary/spectral/coordinates.js';
import type { Bin } from '../../../vocabulary/spectral/spectrum.js';
import { Complex } from '../../../vocabulary/spectral/complex.js';
import { pvUGen } from './pv-ugen.js';

type Combine<T> = (a: T, b: T) => T;

const pair = (name: string, coordinates: Coordinates, edges: Combine<Float>, bins: Combine<Bin>) =>
  pvUGen(name, { chains: 2, coordinates }, ({ a, b }) => {
    a.mapEdges(edges, b);
    a.mapBins(bins, b);
  });

/**
 * scsynth stores a bin's new real part before it works out the imaginary part. So if both chains are one
 * buffer, that sees the new value in the second operand: `bins` gets it from `seen`.
 */
const arithmetic = (
  name: string,
  edges: Combine<Float>,
  bins: (a: Complex, b: Complex, seen: (re: Float) => Complex) => Bin,
) =>
  pvUGen(name, { chains: 2, coordinates: 'complex' }, ({ a, b }) => {
    const same = a.data.address.eq(b.data.address);
    a.mapEdges(edges, b);
    a.mapBins((own, [re, im]) => {
      const seen = (changed: Float) => new Complex(select(same, changed, re), im);
      return bins(new Complex(...own), new Complex(re, im), seen);
    }, b);
  });

const choice = (name: string, prefersSecond: (a: Float, b: Float) => Bool) =>
  pair(
    name,
    'polar',
    (a, b) => select(prefersSecond(a.abs(), b.abs()), b, a),
    (a, b) => {
      const second = prefersSecond(a[0], b[0]);
      return [select(second, b[0], a[0]), select(second, b[1], a[1])];
    },
  );

export const PV_Add = pair(
  'PV_Add',
  'complex',
  (a, b) => a.add(b),
  (a, b) => [a[0].add(b[0]), a[1].add(b[1])],
);

/** Gauss's product, of three multiplications. */
export const PV_Mul = arithmetic(
  'PV_Mul',
  (a, b) => a.mul(b),
  (a, b, seen) => {
    const [reals, imaginaries] = [a.re.mul(b.re), a.im.mul(b.im)];
    const re = reals.sub(imaginaries);
    return [re, a.re.add(a.im).mul(seen(re).re.add(b.im)).sub(reals).sub(imaginaries)];
  },
);

export const PV_Div = arithmetic(
  'PV_Div',
  (a, b) => a.div(b),
  (a, b, seen) => {
    const norm = b.norm();
    const re = a.mulConjugate(b).re.div(norm);
    return [re, a.mulConjugate(seen(re)).im.div(norm)];
  },
);

export const PV_Max = choice('PV_Max', (a, b) => b.gt(a));
export const PV_Min = choice('PV_Min', (a, b) => b.lt(a));

export const PV_MagMul = pair(
  'PV_MagMul',
  'polar',
  (a, b) => a.mul(b),
  ([magnitude, phase], [factor]) => [magnitude.mul(factor), phase],
);

export const PV_CopyPhase = pair(
  'PV_CopyPhase',
  'polar',
  (a, b) => select(a.gt(0).xor(b.lt(0)), a, a.neg()),
  ([magnitude], [, phase]) => [magnitude, phase],
);

/** As in scsynth, a negative DC or Nyquist value in the divisor counts as `least` too. */
export const PV_MagDiv = pvUGen(
  'PV_MagDiv',
  { chains: 2, coordinates: 'polar', inputs: ['least'] },
  ({ a, b }, { least }) => {
    const divide: Combine<Float> = (value, divisor) => value.div(divisor.max(least));
    a.mapEdges(divide, b);
    a.mapBins(([magnitude, phase], [divisor]) => [divide(magnitude, divisor), phase], b);
  },
);

/** Copies the first chain's frame to the second buffer, which goes on as the chain. */
export const PV_Copy = pvUGen('PV_Copy', { chains: 2, output: 1 }, ({ a, b, buffers: [from, to] }) => {
  to.coordinates.set(from.coordinates);
  b.copyFrom(a);
});
