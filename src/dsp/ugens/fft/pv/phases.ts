/** PV units that turn the bins of one spectrum. DC and Nyquist stay as they are. */
import { f32, f64, fmod, randomOf, repeat, repeatInVectors, select, when } from '../../kit.js';
import type { Bin } from '../../../vocabulary/spectral/spectrum.js';
import { Complex } from '../../../vocabulary/spectral/complex.js';
import { pvUGen } from './pv-ugen.js';

const turned = (name: string, turn: (bin: Bin) => Bin) =>
  pvUGen(name, { coordinates: 'complex' }, ({ a }) => a.mapBins(turn));

export const PV_PhaseShift90 = turned('PV_PhaseShift90', ([re, im]) => [im.neg(), re]);
export const PV_PhaseShift270 = turned('PV_PhaseShift270', ([re, im]) => [im, re.neg()]);
export const PV_Conj = turned('PV_Conj', ([re, im]) => [re, im.neg()]);

export const PV_PhaseShift = pvUGen(
  'PV_PhaseShift',
  { coordinates: 'polar', inputs: ['shift', 'integrate'], defaults: { integrate: 0 } },
  ({ a, total }, { shift, integrate }) => {
    const sums = integrate.ge(1);
    const angle = select(sums, shift.add(total), shift);
    when(sums, () => total.set(fmod(f64(angle), f64(2 * Math.PI))));
    a.mapBins(([magnitude, phase]) => [magnitude, phase.add(angle)]);
  },
);

/** Adds a fixed random angle to each bin. As in scsynth, `trig` is also the share of the bins that get theirs. */
export const PV_Diffuser = pvUGen(
  'PV_Diffuser',
  { coordinates: 'polar', inputs: ['trig'], random: true },
  (work, { trig }) => {
    const { a } = work;
    const random = randomOf(work.frame);
    work.keepChoice(
      (angles) => repeat(a.count, (index) => angles.at(index).set(f64(random.unipolar()).mul(2 * Math.PI))),
      (angles) =>
        repeatInVectors(a.share(trig).clip(0, a.count), (index) => {
          const [, phase] = a.bin(index);
          phase.set(phase.add(angles.at(index)));
        }),
    );
  },
);

/** Maps each bin z to (z - c) / (1 - z c*). */
export const PV_ConformalMap = pvUGen(
  'PV_ConformalMap',
  { coordinates: 'complex', inputs: ['re', 'im'] },
  ({ a }, centre) => {
    const c = new Complex(centre.re, centre.im);
    a.mapBins((bin) => {
      const z = new Complex(...bin);
      const [above, below] = [z.sub(c), new Complex(f32(1), f32(0)).sub(z.mulConjugate(c))];
      const { re } = above.mulConjugate(below);
      // scsynth takes the imaginary part from the new real part, not the old.
      const { im } = new Complex(re, above.im).mulConjugate(below);
      const scale = below.norm().max(0.001).divInto(1);
      return [re.mul(scale), im.mul(scale)];
    });
  },
);
