/** OnePole and OneZero: the input, mixed with the last output or the last input. */
import { type Float, f64, ugen } from '../kit.js';
import { gliding, inLine, primed } from './gliding.js';
import { approach, feedback, history } from './sections.js';

const mix = (x: Float, past: Float, coef: Float) => coef.abs().subFrom(1).mul(x).add(coef.mul(past));

export const OnePole = ugen(
  'OnePole',
  { rates: 'ar kr', inputs: ['input', 'coef'] },
  (u, { input, coef }) => {
    const [b1] = coef.isAudio ? [coef] : gliding(u, primed(inLine), [coef], () => [coef]);
    return feedback(u, [0], (y) => {
      // For its first sample, and with an audio-rate coefficient, scsynth ignores that a negative one raises the gain.
      if (u.starting || coef.isAudio) return approach(y, f64(input), f64(b1));
      y.set(mix(input, y, f64(b1)));
      return y;
    });
  },
);

export const OneZero = ugen(
  'OneZero',
  { rates: 'ar kr', inputs: ['input', 'coef'] },
  (u, { input, coef }) => {
    const [b1] = gliding(u, primed(inLine), [coef], () => [coef]);
    const recent = history(u, input, [input]);
    return u.samples(() => {
      const [x0, x1] = recent();
      return mix(x0, x1, b1);
    });
  },
);
