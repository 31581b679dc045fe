/** Ramp and VarLag: straight lines towards the input, begun at fixed intervals or whenever it changes. */
import { type Float, type Unit, f32, f64, i32, select, ugen, when } from '../kit.js';
import { along } from './sections.js';

const samplesIn = (u: Unit, seconds: Float) => i32(f64(seconds).mul(u.sampleRate)).max(1);

export const Ramp = ugen(
  'Ramp',
  { rates: 'ar kr', inputs: ['input', 'lagTime'] },
  (u, { input, lagTime }) => {
    const [level, slope, left] = [u.state(f64, input), u.state(f64), u.state(i32, 1)];
    const period = samplesIn(u, lagTime);
    const aim = () =>
      when(left.le(0), () => {
        left.set(period);
        slope.set(input.sub(level).div(period));
      });
    u.startWith(() => input);
    // At control rate, scsynth aims at the last sample of the old line, not the first of the new.
    return u.samples(() => {
      if (u.rate === 'audio') aim();
      const output = level.get();
      level.set(output.add(slope));
      left.set(left.sub(1));
      if (u.rate !== 'audio') aim();
      return output;
    });
  },
);

export const VarLag = ugen(
  'VarLag',
  { rates: 'ar kr', inputs: ['input', 'lagTime', 'start'] },
  (u, { input, lagTime, start }) => {
    const [level, slope, left] = [u.state(f64, start), u.state(f64), u.state(i32)];
    const [target, time] = [u.state(f32), u.state(f32)];
    const aim = () => {
      left.set(samplesIn(u, lagTime));
      slope.set(input.sub(level).div(left));
      target.set(input);
      time.set(lagTime);
    };
    const stretch = () => {
      const factor = lagTime.div(time);
      when(left.ne(0).or(u.blockSize > 1), () => {
        left.set(i32(factor.mul(left)).max(1));
        slope.set(slope.div(factor));
      });
      time.set(lagTime);
    };
    u.onStart(aim);
    u.startWith(() => start);
    when(input.ne(target), aim, () => when(lagTime.ne(time), stretch));

    // A line that ended with the last block stays where it got to, except in blocks of one sample.
    const end = select(left.gt(0).or(u.blockSize === 1), target, level);
    const output = u.samples(() =>
      u.length === 1 ? level : select(u.index.le(left), along(level, slope, u.index), end),
    );
    level.set(select(left.ge(u.blockSize), level.add(slope.mul(u.blockSize)), end));
    left.set(left.sub(u.blockSize).max(0));
    return output;
  },
);
