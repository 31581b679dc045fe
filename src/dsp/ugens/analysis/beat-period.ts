/** BeatTrack's measures of a history of accents, newest first. Periods and phases count FFT frames. */
import {
  type Float,
  type Floats,
  type Int,
  bool,
  exp,
  f32,
  floats,
  i32,
  kernel,
  procedure,
  repeat,
  select,
  table,
  variable,
  zeroBytes,
} from '../kit.js';
import { bestOf, dot, sum } from './arrays.js';

export const SPAN = 512;
const PERIODS = SPAN / 4;
/** The multiples of a period at which the comb has teeth, each with what scsynth takes off the tooth's place. */
const TEETH = [
  { multiple: 1, bias: 1 },
  { multiple: 2, bias: 0 },
  { multiple: 3, bias: 4 },
  { multiple: 4, bias: 9 },
];
/** The variance of the Gaussian around a known period, and how far a period may stray before it counts as new. */
export const TOLERANCE = 3.9017;
/** 120 beats a minute. */
const LIKELIEST_PERIOD = 43;

const rayleigh = table('beat periods', PERIODS, (index) => {
  const ratio = (index + 1) / LIKELIEST_PERIOD;
  return (ratio / LIKELIEST_PERIOD) * Math.exp(-(ratio ** 2) / 2);
});

/** Its middle is at `PERIODS`, and zeros follow. scsynth's has eight decimals, which cuts off its tails. */
const gaussian = table('beat context', 3 * PERIODS, (index) => {
  const density = Math.exp(-((index - PERIODS) ** 2) / (2 * TOLERANCE)) / Math.sqrt(2 * Math.PI * TOLERANCE);
  return Number(density.toFixed(8));
});

/** Weights for the periods: those that suit music at large. */
export const anyPeriod = rayleigh;
/** Weights for the periods near one, or zeros if it is negative. */
export const periodsNear = (period: Int): Floats =>
  gaussian().from(select(period.lt(0), i32(2 * PERIODS), period.min(PERIODS).subFrom(PERIODS)));

/** (accents, output). As in scsynth, each lag is multiplied by the number of its terms. */
export const autocorrelate = procedure('autocorrelate', [i32, i32], (address, output) => {
  const accents = floats(address);
  repeat(SPAN, (lag) => {
    const terms = lag.subFrom(SPAN);
    floats(output)
      .at(lag)
      .set(dot(accents, accents.from(lag), terms).mul(terms));
  });
  // The last tooth reaches a little further.
  zeroBytes(floats(output).from(SPAN).address, 4 * TEETH.length);
});

/** (autocorrelation, weights): the period whose comb gathers most, refined by the peak under each tooth. */
export const bestPeriod = kernel('bestPeriod', [i32, i32], f32, (correlations, weights) => {
  const teethOf = (lag: Int) =>
    TEETH.map(({ multiple }) => ({
      under: floats(correlations).from(lag.mul(multiple)),
      width: 2 * multiple - 1,
    }));
  const total = (terms: Float[]) => terms.reduce((a, b) => a.add(b));
  const lag = bestOf(PERIODS, (it) =>
    total(teethOf(it).map(({ under, width }) => sum(under, width).div(width))).mul(floats(weights).at(it)),
  );
  const estimates = teethOf(lag).map(({ under, width }, i) => {
    const { multiple, bias } = TEETH[i];
    const peak = bestOf(width, (k) => under.at(k));
    return f32(
      lag
        .add(1)
        .mul(multiple)
        .add(peak)
        .add(1 - bias),
    ).div(multiple);
  });
  return total(estimates).div(TEETH.length);
});

/** (accents, period, focused, expected, spread): how long ago the last beat was. Recent beats count most. */
export const bestPhase = kernel(
  'bestPhase',
  [i32, i32, bool, i32, f32],
  i32,
  (accents, period, focused, expected, spread) =>
    bestOf(period, (phase) => {
      const score = variable(f32);
      repeat(i32(SPAN).div(period).sub(1), (beat) =>
        score.set(score.add(floats(accents).at(beat.mul(period).add(phase)).div(beat.add(1)))),
      );
      const offset = phase.sub(expected);
      const distance = f32(offset.abs().min(offset.add(period).abs()));
      return score.mul(select(focused, exp(distance.div(spread).squared().mul(-0.5)), 1));
    }),
);
