/** The sum of the last so many samples. A second sum starts afresh in each round, and cancels the first one's drift. */
import { f32, i32, select, silentFloats, ugen } from '../kit.js';

const LONGEST = 2 ** 28;

export const RunningSum = ugen(
  'RunningSum',
  { rates: 'ar kr', inputs: ['input', 'count'] },
  (u, { input, count }) => {
    const length = u.state(i32, () => i32(count).clip(1, LONGEST));
    const history = silentFloats(u, length);
    const [position, sum, fresh] = [u.state(i32), u.state(f32), u.state(f32)];
    u.startWith(() => 0);
    return u.samples(() => {
      const oldest = history.at(position);
      const [output, exact] = [sum.sub(oldest).add(input), fresh.add(input)];
      const wraps = position.add(1).eq(length);
      oldest.set(input);
      position.set(select(wraps, 0, position.add(1)));
      sum.set(select(wraps, exact, output));
      fresh.set(select(wraps, 0, exact));
      return output;
    });
  },
);
