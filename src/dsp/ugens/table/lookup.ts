import { type Float, type Floats, type Input, type Int, type Unit, floats, withBuffer } from '../kit.js';

/** A buffer's samples, whatever its channels. */
export interface Table {
  readonly values: Floats;
  readonly size: Int;
  readonly last: Int;
}

export const LOOKUP = { rates: 'ar kr', inputs: ['bufnum', 'input'] } as const;

/** The output of `read`, or silence while the buffer has fewer than `least` samples. */
export function withTable(u: Unit, bufnum: Input, read: (table: Table) => Float, least = 1): Float {
  return withBuffer(u, bufnum, 'read', (buffer) => {
    const size = buffer.samples.get();
    return u.either(size.ge(least), () => read({ values: floats(buffer.data), size, last: size.sub(1) }));
  });
}

/** Maps an input through a table: sample by sample if it is audio, and otherwise once per block. */
export function lookUp(u: Unit, bufnum: Input, input: Input, map: (table: Table, x: Float) => Float): Float {
  return withTable(u, bufnum, (table) =>
    input.isAudio ? u.samples(() => map(table, input)) : map(table, input).get(),
  );
}
