/** The onset detection functions of Stowell and Plumbley, "Adaptive whitening for improved real-time audio onset detection". */
import {
  type Float,
  type Floats,
  type Int,
  f32,
  fast,
  i32,
  range,
  repeatInVectors,
  select,
  variable,
} from '../kit.js';
import { dot, sum } from './arrays.js';
import type { Bins } from './bins.js';

/** Of each bin in the last frame. `turns` is how far its phase had moved. */
export interface Past {
  readonly magnitudes: Floats;
  readonly phases: Floats;
  readonly turns: Floats;
}

/** Its factor brings typical onsets to about 1, whatever the size of the FFT. */
type OnsetFunction = (bins: Bins, past: Past) => Float;

/** Bins below this magnitude are not asked for their phase. */
const QUIET = 0.01;

export const principal = (angle: Float): Float =>
  angle.sub(
    angle
      .mul(0.5 / Math.PI)
      .nearest()
      .mul(2 * Math.PI),
  );

/** Leaves out DC and Nyquist. */
function sumOverBins({ spare, count }: Bins, term: (bin: Int) => Float): Float {
  repeatInVectors(count, (bin) => spare.at(bin).set(term(bin)));
  return sum(spare.from(1), count.sub(2));
}

const rootOf = ({ size }: Bins) => f32(size).sqrt();

const power: OnsetFunction = ({ parts: [magnitudes], count, size }) =>
  dot(magnitudes, magnitudes, count).mul(2560).div(count).div(size);

const magnitudeSum: OnsetFunction = (bins) =>
  sum(bins.parts[0], bins.count).mul(113.137085).div(bins.count).div(rootOf(bins));

/** How far each bin is from where it was heading. As in scsynth, the law of cosines lacks its factor of 2. */
const complexDeviation =
  (risingOnly: boolean): OnsetFunction =>
  (bins, past) => {
    const total = sumOverBins(bins, (bin) => {
      const [now, phase] = bins.parts.map((part) => part.at(bin).get());
      const before = past.magnitudes.at(bin).get();
      const cosine = fast.cos(past.phases.at(bin).add(past.turns.at(bin)).sub(phase));
      const distance = before.squared().add(now.squared()).sub(before.mul(now).mul(cosine)).sqrt();
      return select(now.gt(QUIET).and(risingOnly ? now.ge(before) : true), distance, 0);
    });
    return total.mul(231.70475).div(bins.size).div(rootOf(bins));
  };

/** The second difference of the phases. As in scsynth, the nth bin that is loud enough is compared with the past of bin n. */
function phaseDeviation(bins: Bins, past: Past, quiet: number, weight: (magnitude: Float) => Float): Float {
  const [magnitudes, phases] = bins.parts;
  const [compared, total] = [variable(i32, 1), variable(f32)];
  range(1, bins.count.sub(1), 1, (bin) => {
    const isLoud = magnitudes.at(bin).gt(quiet);
    const deviation = principal(phases.at(bin).sub(past.phases.at(compared)).sub(past.turns.at(compared)));
    total.set(total.add(select(isLoud, deviation.abs().mul(weight(magnitudes.at(bin))), 0)));
    compared.set(compared.add(i32(isLoud)));
  });
  return total.div(bins.size);
}

const phase: OnsetFunction = (bins, past) => phaseDeviation(bins, past, QUIET, () => f32(5.12));

const weightedPhase: OnsetFunction = (bins, past) =>
  phaseDeviation(bins, past, 0.0001, (magnitude) => magnitude)
    .mul(115.852375)
    .div(rootOf(bins));

const modifiedKullbackLeibler: OnsetFunction = (bins, past) =>
  sumOverBins(bins, (bin) => fast.log(bins.parts[0].at(bin).div(past.magnitudes.at(bin).add(QUIET)).add(1)))
    .mul(1.92)
    .div(bins.size);

/** By `odftype`. */
export const ONSET_FUNCTIONS = [
  power,
  magnitudeSum,
  complexDeviation(false),
  complexDeviation(true),
  phase,
  weightedPhase,
  modifiedKullbackLeibler,
];
