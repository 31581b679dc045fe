/** Integrator, Decay and Decay2: leaky sums, which turn impulses into exponential decays. */
import { type Float, type Input, type Unit, type Var, decayFactor, ugen } from '../kit.js';
import { gliding, inLine, primed } from './gliding.js';
import { feedback } from './sections.js';

function accumulate(sum: Var<Float>, input: Input, leak: Float): Float {
  sum.set(leak.mul(sum).add(input));
  return sum;
}

const leakOver = (u: Unit, time: Input) => gliding(u, inLine, [time], () => [decayFactor(u, time)])[0];

export const Integrator = ugen(
  'Integrator',
  { rates: 'ar kr', inputs: ['input', 'coef'] },
  (u, { input, coef }) => {
    const [leak] = gliding(u, primed(inLine), [coef], () => [coef]);
    u.rewindAfterStart();
    return feedback(u, [0], (sum) => accumulate(sum, input, leak));
  },
);

export const Decay = ugen(
  'Decay',
  { rates: 'ar kr', inputs: ['input', 'decayTime'] },
  (u, { input, decayTime }) => {
    const leak = leakOver(u, decayTime);
    return feedback(u, [0], (sum) => accumulate(sum, input, leak));
  },
);

export const Decay2 = ugen(
  'Decay2',
  { rates: 'ar kr', inputs: ['input', 'attackTime', 'decayTime'] },
  (u, { input, attackTime, decayTime }) => {
    const [fast, slow] = [leakOver(u, attackTime), leakOver(u, decayTime)];
    return feedback(u, [0, 0], (attack, decay) =>
      accumulate(decay, input, slow).sub(accumulate(attack, input, fast)),
    );
  },
);
