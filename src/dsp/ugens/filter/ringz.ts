/** Resonz, Ringz and Formlet: Smith and Angell's resonator, with zeros at 0 Hz and Nyquist. */
import { type Float, type Input, type Unit, cos, decayFactor, radiansPerSample, ugen } from '../kit.js';
import { type Glide, gliding, inThrees, promptly } from './gliding.js';
import { twoPole } from './sections.js';

/** Poles of that radius, turned so that the response peaks at `w`. */
function polesFor(w: Float, radius: Float) {
  const [twice, square] = [radius.mul(2), radius.squared()];
  return [twice.mul(twice.mul(cos(w)).div(square.add(1))), square.neg()] as const;
}

function ring(u: Unit, glide: Glide, input: Input, freq: Input, time: Input, gain: number): Float {
  const poles = gliding(u, glide, [freq, time], () =>
    polesFor(radiansPerSample(u, freq), decayFactor(u, time)),
  );
  return twoPole(u, input, { poles, zeros: [1, 0, -1], gain });
}

export const Resonz = ugen(
  'Resonz',
  { rates: 'ar kr', inputs: ['input', 'freq', 'bwr'] },
  (u, { input, freq, bwr }) => {
    const [a0, b1, b2] = gliding(u, inThrees, [freq, bwr], () => {
      const w = radiansPerSample(u, freq);
      const [b1, b2] = polesFor(w, w.mul(bwr).mul(0.5).subFrom(1));
      return [b2.add(1).mul(0.5), b1, b2];
    });
    return twoPole(u, input, { poles: [b1, b2], zeros: [1, 0, -1], gain: a0 });
  },
);

export const Ringz = ugen(
  'Ringz',
  { rates: 'ar kr', inputs: ['input', 'freq', 'decayTime'] },
  (u, { input, freq, decayTime }) => ring(u, inThrees, input, freq, decayTime, 0.5),
);

export const Formlet = ugen(
  'Formlet',
  { rates: 'ar kr', inputs: ['input', 'freq', 'attackTime', 'decayTime'] },
  (u, { input, freq, attackTime, decayTime }) => {
    const [decay, attack] = [decayTime, attackTime].map((time) =>
      ring(u, promptly(inThrees), input, freq, time, 0.25),
    );
    return u.samples(() => decay.sub(attack));
  },
);
