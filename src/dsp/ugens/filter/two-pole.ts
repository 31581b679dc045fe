/** TwoPole, TwoZero and APF: a pair of poles, of zeros, or of both, placed by frequency and radius. */
import { type Float, type Input, type Unit, cos, radiansPerSample, select, ugen } from '../kit.js';
import { currentTriple, gliding, inThrees, triples } from './gliding.js';
import { feedback, history, twoPole } from './sections.js';

const paired = (name: string, filter: (u: Unit, input: Input, b1: Float, b2: Float) => Float) =>
  ugen(name, { rates: 'ar kr', inputs: ['input', 'freq', 'radius'] }, (u, { input, freq, radius }) => {
    const [b1, b2] = gliding(u, inThrees, [freq, radius], () => [
      cos(radiansPerSample(u, freq)).mul(radius).mul(2),
      radius.squared().neg(),
    ]);
    return filter(u, input, b1, b2);
  });

export const TwoPole = paired('TwoPole', (u, input, b1, b2) =>
  twoPole(u, input, { poles: [b1, b2], zeros: [1] }),
);

export const TwoZero = paired('TwoZero', (u, input, b1, b2) => {
  const recent = history(u, input, [0, 0]);
  return u.samples(() => {
    const [x0, x1, x2] = recent();
    return x0.sub(b1.mul(x1)).sub(b2.mul(x2));
  });
});

export const APF = paired('APF', (u, input, b1, b2) => {
  const recent = history(u, input, [0, 0]);
  return feedback(u, [0, 0], (y1, y2) => {
    const [x0, x1, x2] = recent();
    const y0 = x0
      .sub(b1.mul(x1))
      .add(b2.mul(y2.sub(x2)))
      .add(b1.mul(y1));
    // A slip of scsynth's, which colours the sound: each group of three samples takes the middle one of the
    // group before for the output of two samples ago.
    const triple = currentTriple(u);
    const isMiddle = u.index.eq(triple.mul(3).add(1));
    y2.set(u.length < 3 ? y1 : select(triple.eq(triples(u)), y1, select(isMiddle, y0, y2)));
    y1.set(y0);
    return y0;
  });
});
