/** Delay1 and Delay2: the input, one or two samples late. */
import { type Float, type Input, ugen } from '../kit.js';
import { history } from './sections.js';

/** Defs from sclang 3.14 give the samples before the first as further inputs, the latest first. */
const delay = (name: string, past: (input: Input) => (Float | number)[]) =>
  ugen(name, { rates: 'ar kr', inputs: ['input'] }, (u, { input }) => {
    const initial = past(input).map((value, i) => u.rest.at(i) ?? value);
    const recent = history(u, input, initial);
    if (u.rest.length > 0) u.rewindAfterStart();
    return u.samples(() => recent()[initial.length]);
  });

export const Delay1 = delay('Delay1', (input) => [input]);
export const Delay2 = delay('Delay2', () => [0, 0]);
