/** LeakDC: a zero at 0 Hz, with a pole just inside it. */
import { f64, ugen } from '../kit.js';
import { gliding, inLine, promptly } from './gliding.js';
import { feedback, history } from './sections.js';

export const LeakDC = ugen('LeakDC', { rates: 'ar kr', inputs: ['input', 'coef'] }, (u, { input, coef }) => {
  const [b1] = gliding(u, promptly(inLine), [coef], () => [coef]);
  const recent = history(u, input, [input]);
  return feedback(u, [0], (y) => {
    const [x0, x1] = recent();
    y.set(f64(x0).sub(x1).add(b1.mul(y)));
    return y;
  });
});
