import { type Float, type Unit, cos, f64, tan, ugen, zapGremlins } from '../kit.js';

/**
 * Coefficients that follow their inputs. As in scsynth, they are computed once per block, when an input
 * has changed, and then move to their new values in steps three samples long.
 */
function gliding<const T extends readonly Float[]>(u: Unit, inputs: readonly Float[], compute: () => T): T {
  const steps = Math.floor(u.blockSize / 3);
  return u
    .memo(inputs, compute)
    .map((target) => (steps === 0 ? target : u.ramp(target, { every: 3 }))) as unknown as T;
}

export const RLPF = ugen(
  'RLPF',
  { rates: 'ar kr', inputs: ['input', 'freq', 'rq'] },
  (u, { input, freq, rq }) => {
    const [a0, b1, b2] = gliding(u, [freq, rq], () => {
      const w = f64(freq).mul((2 * Math.PI) / u.sampleRate);
      const d = tan(w.mul(rq.max(0.001)).mul(0.5));
      const c = d.subFrom(1).div(d.add(1));
      const feedback = c.add(1).mul(cos(w));
      return [c.add(1).sub(feedback).mul(0.25), feedback, c.neg()];
    });
    const [y1, y2] = [u.state(f64), u.state(f64)];
    const output = u.samples(() => {
      const y0 = a0.mul(input).add(b1.mul(y1)).add(b2.mul(y2));
      const sum = y0.add(y1.mul(2)).add(y2);
      y2.set(y1);
      y1.set(y0);
      return sum;
    });
    for (const y of [y1, y2]) y.set(zapGremlins(y));
    return output;
  },
);
