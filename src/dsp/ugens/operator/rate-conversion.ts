/** From one rate to another. */
import { f32, i32, rising, select, ugen, variable } from '../kit.js';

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

/** A control-rate trigger as one sample, `offset` samples into the block. */
export const T2A = ugen('T2A', { rates: 'ar', inputs: ['input', 'offset'] }, (u, { input, offset }) => {
  const level = select(rising(u, input)(), input, 0);
  const at = i32(offset);
  return u.samples(() => select(u.index.eq(at), level, 0));
});

/** The highest sample of the block, or 0. */
export const T2K = ugen('T2K', { rates: 'kr', inputs: ['input'] }, (u, { input }) => {
  if (u.starting) return input;
  const highest = variable(f32);
  u.samples(() => highest.set(input.max(highest)), { audioRate: true });
  return highest.get();
});
