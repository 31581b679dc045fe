/** What sclang makes of a product and a sum, and of several sums. */
import { f32, ugen } from '../kit.js';
import { silencer } from './operator.js';

export const MulAdd = ugen(
  'MulAdd',
  { rates: 'ar kr ir', inputs: ['input', 'mul', 'add'] },
  (u, { input, mul, add }) => {
    const silenced = u.rate === 'audio' && !mul.isAudio ? silencer(u, mul) : f32;
    return u.samples(() => silenced(u.ramp(input).mul(u.ramp(mul))).add(u.ramp(add)));
  },
);

export const Sums = [
  ['a', 'b', 'c'],
  ['a', 'b', 'c', 'd'],
].map((inputs) =>
  ugen(`Sum${inputs.length}`, { rates: 'ar kr ir', inputs }, (u, terms) =>
    u.samples(() => inputs.map((name) => u.ramp(terms[name])).reduce((sum, term) => sum.add(term))),
  ),
);
