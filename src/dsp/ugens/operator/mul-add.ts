/** What sclang makes of a product and a sum, and of several sums. */
import { bool, select, ugen } from '../kit.js';
import { isAudible } from './operator.js';

export const MulAdd = ugen(
  'MulAdd',
  { rates: 'ar kr ir', inputs: ['input', 'mul', 'add'] },
  (u, { input, mul, add }) => {
    const audible = u.rate === 'audio' && !mul.isAudio ? isAudible(u, mul) : bool(true);
    return u.samples(() => select(audible, u.ramp(input).mul(u.ramp(mul)), 0).add(u.ramp(add)));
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
