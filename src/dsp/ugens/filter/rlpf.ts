/** RLPF and RHPF: resonant low-pass and high-pass, with both zeros at Nyquist or at 0 Hz. */
import { cos, radiansPerSample, tan, ugen } from '../kit.js';
import { gliding, inThrees, promptly } from './gliding.js';
import { twoPole } from './sections.js';

const resonant = (name: string, side: 1 | -1) =>
  ugen(name, { rates: 'ar kr', inputs: ['input', 'freq', 'rq'] }, (u, { input, freq, rq }) => {
    const [a0, b1, b2] = gliding(u, promptly(inThrees), [freq, rq], () => {
      const w = radiansPerSample(u, freq);
      const d = tan(w.mul(rq.max(0.001)).mul(0.5));
      const c = d.subFrom(1).div(d.add(1));
      const b1 = c.add(1).mul(cos(w));
      return [c.add(1).sub(b1.mul(side)).mul(0.25), b1, c.neg()];
    });
    return twoPole(u, input, { drive: a0, poles: [b1, b2], zeros: [1, 2 * side, 1] });
  });

export const RLPF = resonant('RLPF', 1);
export const RHPF = resonant('RHPF', -1);
