/** Slew: follows its input, but no faster than so much per second upwards and downwards. */
import { f64, ugen } from '../kit.js';

export const Slew = ugen(
  'Slew',
  { rates: 'ar kr', inputs: ['input', 'up', 'down'] },
  (u, { input, up, down }) => {
    const level = u.state(f64, input);
    const [rise, fall] = [up, down].map((speed) => f64(speed).mul(1 / u.sampleRate));
    return u.samples(() => {
      level.set(f64(input).clip(level.sub(fall), level.add(rise)));
      return level;
    });
  },
);
