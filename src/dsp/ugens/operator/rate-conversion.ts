import { select, ugen } from '../kit.js';

export const K2A = ugen('K2A', { rates: 'ar', inputs: ['input'] }, (u, { input }) => {
  const line = u.ramp(input);
  const from = line.get();
  // A ramp towards NaN or infinity still starts on the previous value.
  return u.samples(() => (u.steady || input.isFixed ? line : select(u.index.eq(0), from, line)));
});

export const A2K = ugen('A2K', { rates: 'kr', inputs: ['input'] }, (_, { input }) => input);

export const DC = ugen('DC', { rates: 'ar kr', inputs: ['input'] }, (u, { input }) =>
  u.memo([], () => [input]),
);
