import {
  f32,
  floats,
  i32,
  kernel,
  random,
  repeat,
  returnIf,
  rising,
  select,
  ugen,
  variable,
  when,
} from '../kit.js';

/** (weights, count, normalize, draw): the first index at which the weights add up to the draw. */
const weightedIndex = kernel(
  'weightedIndex',
  [i32, i32, f32, f32],
  i32,
  (address, count, normalize, draw) => {
    const [weights, total, sum] = [floats(address), variable(f32), variable(f32)];
    repeat(count, (i) => total.set(total.add(weights.at(i))));
    const goal = select(normalize.eq(1), total, 1).mul(draw);
    repeat(count, (i) => {
      sum.set(sum.add(weights.at(i)));
      returnIf(sum.ge(goal), i);
    });
    // If they fall short, scsynth gives its number of inputs.
    return count.add(2);
  },
);

/** At the start and at each trigger, a random index into the weights that follow its inputs. */
export const TWindex = ugen(
  'TWindex',
  { rates: 'ar kr', inputs: ['trig', 'normalize'] },
  (u, { trig, normalize }) => {
    const [index, fires] = [u.state(f32), rising(u, trig)];
    const [weights, mode] = [u.rest.map((weight) => weight.get()), normalize.get()];
    const choose = () =>
      index.set(weightedIndex(u.arrayOf(weights).address, weights.length, mode, random(u).unipolar()));
    const next = () => {
      when(fires().or(u.starting), choose);
      return index.get();
    };
    return trig.isAudio ? u.samples(next) : next();
  },
);
