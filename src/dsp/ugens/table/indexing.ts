/** Index and its kin: a buffer's value at a position, which each brings into the buffer in its own way. */
import { type Float, type Int, f32, f64, i32, linear, truncated, ugen, when } from '../kit.js';
import { LOOKUP, type Table, lookUp } from './lookup.js';

const indexer = (name: string, read: (table: Table, position: Float) => Float) =>
  ugen(name, LOOKUP, (u, { bufnum, input }) => lookUp(u, bufnum, input, read));

/** Floored division, by way of doubles, which hold it exactly and go in vectors. */
function divide(x: Int, divisor: Int): { quotient: Int; remainder: Int } {
  const quotient = i32(f64(x).div(divisor).floor());
  return { quotient, remainder: x.sub(quotient.mul(divisor)) };
}

export const Index = indexer('Index', ({ values, last }, x) => values.at(truncated(x).clip(0, last)));

export const IndexL = indexer('IndexL', ({ values, last }, x) => {
  const index = truncated(x).clip(0, last);
  return linear((offset) => values.at(index.add(offset).min(last)), x.sub(x.floor()));
});

/** A unit that computes one sample at a time rounds down; one that computes blocks truncates. */
export const WrapIndex = ugen('WrapIndex', LOOKUP, (u, { bufnum, input }) =>
  lookUp(u, bufnum, input, ({ values, size }, x) =>
    values.at(divide(truncated(u.length === 1 ? x.floor() : x), size).remainder),
  ),
);

export const FoldIndex = indexer('FoldIndex', ({ values, last }, x) => {
  const period = last.shl(1).max(1);
  const { remainder } = divide(truncated(x), period);
  return values.at(remainder.min(period.sub(remainder)).clip(0, last));
});

/** The note of a scale's degree. As in scsynth, the buffer is read only when the degree changes. */
export const DegreeToKey = ugen(
  'DegreeToKey',
  { rates: 'ar kr', inputs: ['bufnum', 'input', 'octave'] },
  (u, { bufnum, input, octave }) => {
    const [lastDegree, key] = [u.state(f32, NaN), u.state(f32)];
    const stepsPerOctave = u.state(i32, () => truncated(octave));
    return lookUp(u, bufnum, input, ({ values, size }, x) => {
      const degree = x.floor();
      when(degree.ne(lastDegree), () => {
        const { quotient, remainder } = divide(truncated(degree), size);
        key.set(values.at(remainder).add(quotient.mul(stepsPerOctave)));
        lastDegree.set(degree);
      });
      return key;
    });
  },
);
