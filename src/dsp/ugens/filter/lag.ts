/** Lag, Lag2 and Lag3 are one-pole smoothers in series. Their UD forms rise and fall at different speeds. */
import { type Float, type Input, type Unit, decayFactor, f64, select, ugen } from '../kit.js';
import { gliding, inLineAhead } from './gliding.js';
import { approach, feedback } from './sections.js';

const keepOver = (u: Unit, time: Input) => gliding(u, inLineAhead, [time], () => [decayFactor(u, time)])[0];

function smooth(
  u: Unit,
  input: Input,
  stages: number,
  keep: (chain: Float[], stage: number) => Float,
): Float {
  u.settles();
  return feedback(u, Array<Float>(stages).fill(input), (...levels) =>
    levels.reduce<Float>(
      (target, level, stage) => approach(level, target, keep([input, ...levels], stage)),
      f64(input),
    ),
  );
}

const lag = (name: string, stages: number) =>
  ugen(name, { rates: 'ar kr', inputs: ['input', 'lagTime'] }, (u, { input, lagTime }) => {
    const keep = keepOver(u, lagTime);
    return smooth(u, input, stages, () => keep);
  });

const lagUpDown = (name: string, stages: number) =>
  ugen(
    name,
    { rates: 'ar kr', inputs: ['input', 'lagTimeU', 'lagTimeD'] },
    (u, { input, lagTimeU, lagTimeD }) => {
      const [up, down] = [keepOver(u, lagTimeU), keepOver(u, lagTimeD)];
      return smooth(u, input, stages, (chain, stage) => {
        // In scsynth the third stage takes its direction from the second.
        const [target, level] = chain.slice(Math.min(stage, 1));
        return select(target.gt(level), up, down);
      });
    },
  );

export const LAGS = ['Lag', 'Lag2', 'Lag3'].flatMap((name, i) => [
  lag(name, i + 1),
  lagUpDown(`${name}UD`, i + 1),
]);
