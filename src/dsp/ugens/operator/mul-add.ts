/** What sclang makes of a product and a sum, and of several sums. */
import { ugen } from '../kit.js';

export const MulAdd = ugen(
  'MulAdd',
  { rates: 'ar kr ir', inputs: ['input', 'mul', 'add'] },
  (u, { input, mul, add }) => u.samples(() => u.ramp(input).mul(u.ramp(mul)).add(u.ramp(add))),
);

export const Sums = [
  ['a', 'b', 'c'],
  ['a', 'b', 'c', 'd'],
].map((inputs) =>
  ugen(`Sum${inputs.length}`, { rates: 'ar kr ir', inputs }, (u, terms) =>
    u.samples(() => inputs.map((name) => u.ramp(terms[name])).reduce((sum, term) => sum.add(term))),
  ),
);
