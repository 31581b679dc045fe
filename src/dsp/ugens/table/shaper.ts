import { f32, f64, i32, previous, readWavetableEntry, ugen } from '../kit.js';
import { LOOKUP, type Table, withTable } from './lookup.js';

/** Waveshaping: the input, from -1 to 1, is a position in a wavetable. */
export const Shaper = ugen('Shaper', LOOKUP, (u, { bufnum, input }) => {
  const change = input.rate === 'control' && u.rate === 'audio' ? input.sub(previous(u, input)) : undefined;
  const shape = ({ values, size }: Table) => {
    const entries = size.shr(1);
    const [middle, end] = [f32(size).mul(0.25), f32(f64(entries).sub(0.001))];
    return u.samples(() => {
      // scsynth runs ahead of a moving control, and much too fast.
      const x = change ? input.add(change.mul(middle).mul(u.index)) : input;
      const position = middle.add(x.mul(middle)).clip(0, end);
      // In a large table, `end` rounds up to the entry past the last.
      const entry = i32(position).min(entries.sub(1));
      return readWavetableEntry(values, entry, position.sub(entry.sub(1)));
    });
  };
  return withTable(u, bufnum, shape, 2);
});
