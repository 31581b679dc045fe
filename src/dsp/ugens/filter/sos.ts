/** FOS and SOS: first- and second-order sections whose coefficients are inputs. */
import { type Float, type Input, type Unit, f64, ugen } from '../kit.js';
import { type Glide, gliding, inLine, inThrees, promptly } from './gliding.js';
import { feedback, twoPole, weighted } from './sections.js';

/** Coefficients count sample by sample only if all of them are at audio rate. */
const followed = (u: Unit, glide: Glide, coefficients: Input[]): Float[] =>
  coefficients.every((each) => each.isAudio)
    ? coefficients
    : gliding(u, promptly(glide), coefficients, () => coefficients);

export const FOS = ugen('FOS', { rates: 'ar kr', inputs: ['input', 'a0', 'a1', 'b1'] }, (u, { input }) => {
  const [a0, a1, b1] = followed(u, inLine, u.inputs.slice(1, 4));
  return feedback(u, [0], (y1) => {
    const y0 = f64(input).add(y1.mul(b1));
    const output = weighted([a0, a1], [y0, y1]);
    y1.set(y0);
    return output;
  });
});

export const SOS = ugen(
  'SOS',
  { rates: 'ar kr', inputs: ['input', 'a0', 'a1', 'a2', 'b1', 'b2'] },
  (u, { input }) => {
    const coefficients = u.inputs.slice(1, 6);
    // In blocks of two samples, scsynth's glide never takes a step.
    const stuck = u.blockSize === 2 && !coefficients.every((each) => each.isAudio);
    const [a0, a1, a2, b1, b2] = stuck ? u.memo([], () => coefficients) : followed(u, inThrees, coefficients);
    return twoPole(u, input, { poles: [b1, b2], zeros: [a0, a1, a2] });
  },
);
