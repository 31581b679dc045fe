/** Hilbert splits a signal into two that are a quarter cycle apart. FreqShift turns that pair at a given rate. */
import {
  type Float,
  type Input,
  PHASE_PER_CYCLE,
  type Unit,
  type Int,
  advance,
  exchange,
  f32,
  f64,
  i32,
  phaseOfRadians,
  sineOf,
  ugen,
} from '../kit.js';
import { feedback } from './sections.js';

/** The corners of two chains of first-order all-passes, in units of 15 Hz, from Bernie Hutchins's design. */
const CORNERS = [
  [0.3609, 2.7412, 11.1573, 44.7581, 179.6242, 798.4578],
  [1.2524, 5.5671, 22.3423, 89.6271, 364.7914, 2770.1114],
];

const quadrature = (u: Unit, input: Input): Float[] =>
  CORNERS.map((corners) =>
    feedback(
      u,
      corners.map(() => 0),
      (...memory) =>
        memory.reduce<Float>((x, w1, i) => {
          const gamma = (15 * Math.PI * corners[i]) / u.sampleRate;
          const c = (gamma - 1) / (gamma + 1);
          const w0 = x.sub(w1.mul(c));
          const y = w0.mul(c).add(w1);
          w1.set(w0);
          return y;
        }, f64(input)),
    ),
  );

export const Hilbert = ugen('Hilbert', { rates: 'ar', inputs: ['input'] }, (u, { input }) =>
  quadrature(u, input),
);

/** The first sample ignores `phase`. If neither input is at audio rate, only its changes ever count. */
function oscillatorPhase(u: Unit, freq: Input, phase: Input): () => Int {
  const position = u.state(i32);
  // Unlike the other oscillators, this one scales its frequency in double precision.
  const stepOf = (hertz: Float) => i32(f64(hertz).mul(PHASE_PER_CYCLE / u.sampleRate));
  if (freq.isAudio || phase.isAudio) {
    const offset = u.ramp(phase);
    return () => advance(position, stepOf(freq)).add(u.starting ? 0 : phaseOfRadians(offset));
  }
  const change = phase.sub(exchange(u.state(f32, phase), phase));
  const step = stepOf(freq).add(phaseOfRadians(change.mul(1 / u.blockSize)));
  return () => advance(position, step);
}

export const FreqShift = ugen(
  'FreqShift',
  { rates: 'ar', inputs: ['input', 'freq', 'phase'] },
  (u, { input, freq, phase }) => {
    const [real, imaginary] = quadrature(u, input);
    const angle = oscillatorPhase(u, freq, phase);
    return u.samples(() => {
      const now = angle();
      return real.mul(sineOf(now.add(PHASE_PER_CYCLE / 4))).add(imaginary.mul(sineOf(now)));
    });
  },
);
