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
 * Without a buffer the unit is done; with the wrong channels only RecordBuf is, as in scsynth.
 * The unit's output is silent.
 */
export function withBufferFor(
  u: Unit,
  bufnum: Input,
  record: (buffer: BufferView, cellsOf: (frame: Int) => Var<Float>[]) => void,
): void {
  const count = u.rest.length;
  u.startWith(() => 0);
  withBuffer(u, bufnum, 'write', (buffer) => {
    const [data, channels] = [buffer.data.get(), buffer.channels.get()];
    const cellsOf = (frame: Int) => {
      const cells = floats(data).from(frame.mul(count));
      return u.rest.map((_, channel) => cells.at(channel));
    };
    when(
      data.ne(0).and(channels.eq(count)),
      () => record(buffer, cellsOf),
      () => {
        warnOnce(u, data.ne(0), `it has ${count} inputs, yet the buffer has %g channels`, channels);
        u.done.set(u.done.or(data.eq(0)).or(u.name === 'RecordBuf'));
      },
    );
  });
}
