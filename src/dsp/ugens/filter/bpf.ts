/** BPF, BRF and MidEQ: a Butterworth band that is passed, rejected, or boosted by so many decibels. */
import { type Float, type Unit, cos, dbamp, f64, radiansPerSample, tan, ugen } from '../kit.js';
import { gliding, inThrees, promptly } from './gliding.js';
import { twoPole } from './sections.js';

/** The band's prewarped half width, and twice the cosine of its centre. */
function band(u: Unit, freq: Float, rq: Float) {
  const w = radiansPerSample(u, freq);
  return { width: tan(w.mul(rq).mul(0.5)), centre: cos(w).mul(2) };
}

function bandPass(u: Unit, freq: Float, rq: Float) {
  const { width, centre } = band(u, freq, rq);
  const c = width.divInto(1);
  const a0 = c.add(1).divInto(1);
  return [a0, c.mul(centre).mul(a0), c.subFrom(1).mul(a0)] as const;
}

export const BPF = ugen(
  'BPF',
  { rates: 'ar kr', inputs: ['input', 'freq', 'rq'] },
  (u, { input, freq, rq }) => {
    const [a0, b1, b2] = gliding(u, promptly(inThrees), [freq, rq], () => bandPass(u, freq, rq));
    return twoPole(u, input, { poles: [b1, b2], zeros: [1, 0, -1], gain: a0 });
  },
);

export const BRF = ugen(
  'BRF',
  { rates: 'ar kr', inputs: ['input', 'freq', 'rq'] },
  (u, { input, freq, rq }) => {
    const [a0, a1, b1, b2] = gliding(u, promptly(inThrees), [freq, rq], () => {
      const { width, centre } = band(u, freq, rq);
      const a0 = width.add(1).divInto(1);
      const b1 = centre.mul(a0);
      return [a0, b1.neg(), b1, width.sub(1).mul(a0)];
    });
    return twoPole(u, input, { poles: [b1, b2], zeros: [a0, a1, a0] });
  },
);

export const MidEQ = ugen(
  'MidEQ',
  { rates: 'ar kr', inputs: ['input', 'freq', 'rq', 'db'] },
  (u, { input, freq, rq, db }) => {
    const [boost, b1, b2] = gliding(u, inThrees, [freq, rq, db], () => {
      const [a0, ...poles] = bandPass(u, freq, rq);
      return [a0.mul(f64(dbamp(db)).sub(1)), ...poles];
    });
    const added = twoPole(u, input, { poles: [b1, b2], zeros: [1, 0, -1], gain: boost });
    return u.samples(() => input.add(added));
  },
);
