/** Amplitude follows a signal's level. Compander sets the gain of one signal by the level of another. */
import {
  type Float,
  type Input,
  type Unit,
  type Var,
  decayFactor,
  f32,
  pow,
  select,
  ugen,
  variable,
  when,
  flushed,
} from '../kit.js';
import { along } from './sections.js';

/** The times are those in which the level covers 90 % of the way. It is single precision, as in scsynth. */
function follower(u: Unit, level: Var<Float>, input: Input, times: Input[]): () => Float {
  const [attack, release] = times.map((time) => u.memo([time], () => [f32(decayFactor(u, time, 0.1))])[0]);
  return () => {
    const size = input.abs();
    level.set(flushed(size.add(level.sub(size).mul(select(size.lt(level), release, attack)))));
    return level;
  };
}

export const Amplitude = ugen(
  'Amplitude',
  { rates: 'ar kr', inputs: ['input', 'attackTime', 'releaseTime'] },
  (u, { input, attackTime, releaseTime }) => {
    const level = u.state(f32, () => input.abs());
    const follow = follower(u, level, input, [attackTime, releaseTime]);
    if (u.rate === 'audio' || !input.isAudio) return u.samples(follow);
    u.samples(() => void follow(), { audioRate: true });
    return level.get();
  },
);

export const Compander = ugen(
  'Compander',
  {
    rates: 'ar',
    inputs: ['input', 'control', 'thresh', 'slopeBelow', 'slopeAbove', 'clampTime', 'relaxTime'],
  },
  (u, { input, control, thresh, slopeBelow, slopeAbove, clampTime, relaxTime }) => {
    const [level, gain] = [u.state(f32), u.state(f32)];
    const follow = follower(u, level, control, [clampTime, relaxTime]);
    u.samples(() => void follow());

    const below = level.lt(thresh);
    const slope = select(below, slopeBelow, slopeAbove);
    const target = variable(f32, 1);
    when(slope.ne(1), () => {
      const power = pow(level.div(thresh), slope.sub(1));
      // Towards silence the power runs away. There scsynth gives up, and lets the signal pass.
      target.set(select(below, select(power.gt(1e15), 1, select(power.lt(1e-15), 0, power)), power));
    });
    const from = gain.get();
    const step = target.sub(from).mul(1 / u.blockSize);
    gain.set(from.add(step.mul(u.length)));
    return u.samples(() => input.mul(along(from, step, u.index)));
  },
);
