import {
  type BufferView,
  type Float,
  type Input,
  type Int,
  type Unit,
  type Var,
  floats,
  warnOnce,
  when,
  withBuffer,
} from '../kit.js';

/**
 * Runs `record` in each block in which the buffer has a channel for each of the unit's further inputs.
 * If `exact`, it must have no more. Otherwise the unit is done. Its output is silent.
 */
export function withBufferFor(
  u: Unit,
  bufnum: Input,
  { exact }: { exact: boolean },
  record: (buffer: BufferView, cellsOf: (frame: Int) => Var<Float>[]) => void,
): void {
  const count = u.rest.length;
  u.startWith(() => 0);
  withBuffer(u, bufnum, 'write', (buffer) => {
    const [data, channels] = [buffer.data.get(), buffer.channels.get()];
    const cellsOf = (frame: Int) => {
      const cells = floats(data).from(frame.mul(exact ? count : channels));
      return u.rest.map((_, channel) => cells.at(channel));
    };
    when(
      data.ne(0).and(exact ? channels.eq(count) : channels.ge(count)),
      () => record(buffer, cellsOf),
      () => {
        warnOnce(u, data.ne(0), `it has ${count} inputs, yet the buffer has %g channels`, channels);
        u.done.set(true);
      },
    );
  });
}
