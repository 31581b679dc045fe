/** From a value to its position in a buffer. */
import {
  type Bool,
  type Float,
  anyLane,
  breakIf,
  f32,
  floats,
  i32,
  kernel,
  loopWhile,
  select,
  ugen,
  variable,
  when,
} from '../kit.js';
import { LOOKUP, lookUp } from './lookup.js';

/** (values, size, x): the index of the first value that matches `x`, or the size. */
const searchFor = (name: string, matches: (value: Float, x: Float) => Bool) =>
  kernel(name, [i32, i32, f32], i32, (address, size, x) => {
    const [values, index] = [floats(address), variable(i32)];
    loopWhile(
      () => index.add(4).le(size),
      () => {
        breakIf(anyLane(matches(values.vectorAt(index), x)));
        index.set(index.add(4));
      },
    );
    loopWhile(
      () => index.lt(size),
      () => {
        breakIf(matches(values.at(index), x));
        index.set(index.add(1));
      },
    );
    return index.get();
  });

const firstEqual = searchFor('firstEqual', (value, x) => value.eq(x));
const firstAbove = searchFor('firstAbove', (value, x) => value.gt(x));

/** The index of the input, or -1. As in scsynth, it searches only when the input changes. */
export const DetectIndex = ugen('DetectIndex', LOOKUP, (u, { bufnum, input }) => {
  const [sought, found] = [u.state(f32, NaN), u.state(f32)];
  return lookUp(u, bufnum, input, ({ values, size }, x) => {
    when(x.ne(sought), () => {
      const index = firstEqual(values.address, size, x);
      found.set(select(index.lt(size), index, -1));
      sought.set(x);
    });
    return found;
  });
});

/** The fractional index of the input among rising values: the inverse of IndexL. */
export const IndexInBetween = ugen('IndexInBetween', LOOKUP, (u, { bufnum, input }) =>
  lookUp(u, bufnum, input, ({ values, size, last }, x) => {
    const above = firstAbove(values.address, size, x);
    const index = above.min(last);
    const [low, high] = [values.at(index.sub(1).max(0)).get(), values.at(index)];
    return select(
      above.gt(0).and(above.lt(size)),
      x.sub(low).div(high.sub(low)).add(index).sub(1),
      f32(index),
    );
  }),
);
