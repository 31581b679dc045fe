import { type Float, ugen } from '../kit.js';

const OPERATORS: Record<number, (a: Float, b: Float) => Float> = {
  0: (a, b) => a.add(b),
  1: (a, b) => a.sub(b),
  2: (a, b) => a.mul(b),
  4: (a, b) => a.div(b),
};

export const BinaryOpUGen = ugen('BinaryOpUGen', { rates: 'ar kr ir', inputs: ['a', 'b'] }, (u, { a, b }) => {
  const operator = OPERATORS[u.special] as (typeof OPERATORS)[number] | undefined;
  if (!operator) throw new Error(`there is no binary operator number ${u.special}`);
  return u.samples(() => operator(u.ramp(a), u.ramp(b)));
});
