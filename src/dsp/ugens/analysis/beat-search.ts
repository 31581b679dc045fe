/** The period and phase of the beat in a history of saliences, after Davies and Plumbley (2005). All are in frames. */
import { workspaceOf } from '../../runtime/context.js';
import { f32, fast, floats, i32, kernel, procedure, range, repeat, select, table, variable } from '../kit.js';
import { dotProduct, indexOfGreatest } from './reductions.js';

export const LAGS = 512;
const PERIODS = 128;
const LIKELIEST_PERIOD = 43;
/** The beats of a bar. */
const MULTIPLES = [1, 2, 3, 4];
/** The comb of the longest periods reaches past the last lag, and finds zeros. */
export const CORRELATION_BYTES = 4 * (LAGS + 2 * MULTIPLES.length);

const rayleigh = table(
  'BeatTrack periods',
  PERIODS,
  (i) => (i + 1) * Math.exp(-0.5 * ((i + 1) / LIKELIEST_PERIOD) ** 2),
);

/** Fills in some lags of the autocorrelation. As in scsynth, it skips the newest frame, and multiplies by the overlap. */
export const correlate = procedure(
  'BeatTrack lags',
  [i32, i32, i32, i32],
  (history, correlation, first, count) => {
    const saliences = floats(history).from(1);
    range(first, first.add(count), 1, (lag) => {
      const overlap = lag.subFrom(LAGS);
      floats(correlation)
        .at(lag)
        .set(dotProduct(saliences.address, saliences.from(lag).address, overlap).mul(overlap));
    });
  },
);

/** Lays a comb on the autocorrelation, whose teeth widen with each multiple, and averages the peaks under the best. */
export const findPeriod = kernel('BeatTrack period', [i32, i32], f32, (frame, correlation) => {
  const scores = workspaceOf(frame);
  const widthOf = (multiple: number) => 2 * multiple - 1;
  repeat(PERIODS, (period) => {
    const terms = MULTIPLES.flatMap((multiple) => {
      const tooth = floats(correlation).from(period.mul(multiple));
      return Array.from({ length: widthOf(multiple) }, (_, i) => tooth.at(i).mul(1 / widthOf(multiple)));
    });
    scores.at(period).set(terms.reduce((sum, term) => sum.add(term)).mul(rayleigh().at(period)));
  });
  const best = indexOfGreatest(scores.address, PERIODS);
  const estimates = MULTIPLES.map((multiple) => {
    const start = best.mul(multiple);
    const peak = start.add(indexOfGreatest(floats(correlation).from(start).address, widthOf(multiple)));
    return f32(peak).mul(1 / multiple);
  });
  // scsynth's periods are that much too long.
  return estimates
    .reduce((sum, term) => sum.add(term))
    .add(1.5)
    .div(MULTIPLES.length);
});

/** How long ago the last beat was. Later beats count for more, and so do ages within a `spread` of the `expected`. */
export const findAge = kernel(
  'BeatTrack phase',
  [i32, i32, i32, i32, f32],
  i32,
  (frame, history, period, expected, spread) => {
    const scores = workspaceOf(frame);
    repeat(period, (age) => {
      const sum = variable(f32);
      repeat(i32(LAGS).div(period).sub(1), (beat) =>
        sum.set(sum.add(floats(history).at(beat.mul(period).add(age)).div(beat.add(1)))),
      );
      const early = expected.sub(age);
      const surprise = f32(early.abs().min(period.sub(early).abs())).div(spread);
      scores.at(age).set(select(spread.gt(0), sum.mul(fast.exp(surprise.squared().mul(-0.5))), 0));
    });
    return indexOfGreatest(scores.address, period);
  },
);
