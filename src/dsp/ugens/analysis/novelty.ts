/** The detection functions of Onsets: how new a frame is, after Stowell and Plumbley (2007). */
import {
  type Float,
  type Floats,
  type Int,
  copyBytes,
  f32,
  fast,
  i32,
  repeat,
  repeatInVectors,
  select,
  variable,
} from '../kit.js';
import { sumInVectors } from './reductions.js';

/** Polar bins, without DC and Nyquist. Zeros follow them, to the end of a vector. */
export interface Bins {
  readonly count: Int;
  readonly magnitudes: Floats;
  readonly phases: Floats;
  /** The magnitudes of DC and Nyquist. */
  readonly edges: readonly Float[];
}

/** What is kept of each bin from the last frame. `turns` is how far its phase then moved. */
export interface Past {
  readonly magnitudes: Floats;
  readonly phases: Floats;
  readonly turns: Floats;
}

/** `scratch` has room for a value per bin. The scales bring typical onsets to about 1, at any size of FFT. */
type Novelty = (bins: Bins, past: Past, scratch: Floats) => Float;

const QUIET = 0.01;
const TURN = 2 * Math.PI;

const fftSize = ({ count }: Bins) => f32(count.add(1).shl(1));
const wrapped = (phase: Float) =>
  phase.sub(
    phase
      .add(Math.PI)
      .mul(1 / TURN)
      .floor()
      .mul(TURN),
  );

function sumOfTerms({ count }: Bins, scratch: Floats, term: (bin: Int) => Float): Float {
  scratch.vectorAt(count).set(0);
  repeatInVectors(count, (bin) => scratch.at(bin).set(term(bin)));
  return sumInVectors(count, (bin) => scratch.vectorAt(bin));
}

function remember({ count, magnitudes, phases }: Bins, past: Past): void {
  repeatInVectors(count, (bin) => {
    past.turns.at(bin).set(wrapped(phases.at(bin).sub(past.phases.at(bin))));
    past.phases.at(bin).set(phases.at(bin));
    past.magnitudes.at(bin).set(magnitudes.at(bin));
  });
}

/** How far a phase is from where it would be at a steady frequency. */
const phaseError = (phase: Float, past: Past, bin: Int) =>
  wrapped(phase.sub(past.phases.at(bin)).sub(past.turns.at(bin)));

function meanOf({ count, magnitudes, edges }: Bins, measure: (magnitude: Float) => Float): Float {
  const sum = sumInVectors(count, (bin) => measure(magnitudes.vectorAt(bin)));
  return edges.reduce((total, edge) => total.add(measure(edge)), sum).div(count.add(2));
}

const power: Novelty = (bins) => meanOf(bins, (it) => it.squared()).mul(fftSize(bins).divInto(2560));

const magnitudeSum: Novelty = (bins) =>
  meanOf(bins, (it) => it).mul(
    fftSize(bins)
      .sqrt()
      .divInto(80 * Math.SQRT2),
  );

/** Each bin's distance from its prediction. If `rectified`, only bins that have not fallen count. */
const complexDeviation =
  (rectified: boolean): Novelty =>
  (bins, past, scratch) => {
    const sum = sumOfTerms(bins, scratch, (bin) => {
      const [now, before] = [bins.magnitudes.at(bin).get(), past.magnitudes.at(bin).get()];
      // scsynth's law of cosines lacks its factor of 2.
      const overlap = now.mul(before).mul(fast.cos(phaseError(bins.phases.at(bin), past, bin)));
      const distance = now.squared().add(before.squared()).sub(overlap).sqrt();
      return select(now.gt(QUIET).and(rectified ? now.lt(before).not() : true), distance, 0);
    });
    remember(bins, past);
    return sum.mul(163.84 * Math.SQRT2).div(fftSize(bins).mul(fftSize(bins).sqrt()));
  };

/** As in scsynth, the nth bin that is loud enough is compared with the past of the nth of all bins. */
function phaseErrors(
  bins: Bins,
  past: Past,
  quiet: number,
  weight: (magnitude: Float) => Float | number,
): Float {
  const [sum, counted] = [variable(f32), variable(i32)];
  repeat(bins.count, (bin) => {
    const magnitude = bins.magnitudes.at(bin).get();
    const error = phaseError(bins.phases.at(bin), past, counted).abs();
    sum.set(sum.add(select(magnitude.gt(quiet), error.mul(weight(magnitude)), 0)));
    counted.set(counted.add(i32(magnitude.gt(quiet))));
  });
  remember(bins, past);
  return sum.get();
}

const phaseDeviation: Novelty = (bins, past) => phaseErrors(bins, past, QUIET, () => 5.12).div(fftSize(bins));

const weightedPhaseDeviation: Novelty = (bins, past) =>
  phaseErrors(bins, past, QUIET ** 2, (magnitude) => magnitude)
    .mul(81.92 * Math.SQRT2)
    .div(fftSize(bins).mul(fftSize(bins).sqrt()));

const modifiedKullbackLeibler: Novelty = (bins, past, scratch) => {
  const sum = sumOfTerms(bins, scratch, (bin) => {
    const ratio = bins.magnitudes.at(bin).div(past.magnitudes.at(bin).add(QUIET));
    return select(ratio.lt(Infinity), fast.log(ratio.add(1)), ratio);
  });
  copyBytes(past.magnitudes.address, bins.magnitudes.address, bins.count.shl(2));
  return sum.mul(1.92).div(fftSize(bins));
};

/** By `odftype`. */
export const NOVELTIES: readonly Novelty[] = [
  power,
  magnitudeSum,
  complexDeviation(false),
  complexDeviation(true),
  phaseDeviation,
  weightedPhaseDeviation,
  modifiedKullbackLeibler,
];
