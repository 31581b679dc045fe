/** LPF and HPF: second-order Butterworth filters. Each is the other's mirror image about half of Nyquist. */
import { radiansPerSample, tan, ugen } from '../kit.js';
import { gliding, inThrees, promptly } from './gliding.js';
import { twoPole } from './sections.js';

const butterworth = (name: string, side: 1 | -1) =>
  ugen(name, { rates: 'ar kr', inputs: ['input', 'freq'] }, (u, { input, freq }) => {
    const [a0, b1, b2] = gliding(u, promptly(inThrees), [freq], () => {
      const warped = tan(radiansPerSample(u, freq).mul(0.5));
      const c = side === 1 ? warped.divInto(1) : warped;
      const [square, damping] = [c.squared(), c.mul(Math.fround(Math.SQRT2))];
      const a0 = damping.add(1).add(square).divInto(1);
      return [
        a0,
        square
          .sub(1)
          .mul(2 * side)
          .mul(a0),
        damping.sub(1).sub(square).mul(a0),
      ];
    });
    return twoPole(u, input, { poles: [b1, b2], zeros: [1, 2 * side, 1], gain: a0 });
  });

export const LPF = butterworth('LPF', 1);
export const HPF = butterworth('HPF', -1);
