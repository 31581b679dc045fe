import { ugen } from '../kit.js';

export const MulAdd = ugen(
  'MulAdd',
  { rates: 'ar kr ir', inputs: ['input', 'mul', 'add'] },
  (u, { input, mul, add }) => u.samples(() => u.ramp(input).mul(u.ramp(mul)).add(u.ramp(add))),
);
