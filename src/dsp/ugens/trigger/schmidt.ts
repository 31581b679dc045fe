import { bool, f32, select, ugen } from '../kit.js';

/** Turns on above `high`, and off below `low`. */
export const Schmidt = ugen(
  'Schmidt',
  { rates: 'ar kr ir', inputs: ['input', 'low', 'high'] },
  (u, { input, low, high }) => {
    const on = u.state(bool);
    const [lower, upper] = [low.get(), high.get()];
    return u.samples(() => {
      on.set(select(on, input.lt(lower).not(), input.gt(upper)));
      return f32(on);
    });
  },
);
