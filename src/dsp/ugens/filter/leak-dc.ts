/** LeakDC: a zero at 0 Hz, with a pole just inside it. */
import { f64, ugen } from '../kit.js';
import { gliding, inLine, promptly } from './gliding.js';
import { feedback } from './sections.js';

export const LeakDC = ugen('LeakDC', { rates: 'ar kr', inputs: ['input', 'coef'] }, (u, { input, coef }) => {
  const [b1] = gliding(u, promptly(inLine), [coef], () => [coef]);
  const last = u.state(f64, input);
  return feedback(u, [0], (y) => {
    const x = f64(input);
    y.set(b1.mulAdd(y, x.sub(last)));
    last.set(x);
    return y;
  });
});
