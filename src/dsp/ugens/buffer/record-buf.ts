import { type Input, type Int, type Unit, f32, i32, rising, select, ugen, when } from '../kit.js';
import { withBufferFor } from './recording.js';

/** A level that moves towards its input only while frames are recorded. */
function levelOf(u: Unit, input: Input) {
  if (input.isFixed) return { now: () => input, moveOn: () => undefined };
  const level = u.state(f32, input);
  const [from, to] = [level.get(), input.get()];
  const slope = to.sub(from).mul(1 / u.blockSize);
  return {
    now: () => from.add(slope.mul(u.index)),
    moveOn: (count: Int) => level.set(select(count.eq(u.length), to, from.add(slope.mul(count)))),
  };
}

/** Records frame after frame, forwards or backwards, over what the buffer holds. */
export const RecordBuf = ugen(
  'RecordBuf',
  {
    rates: 'ar kr',
    inputs: ['bufnum', 'offset', 'recLevel', 'preLevel', 'run', 'loop', 'trigger', 'doneAction'],
  },
  (u, { bufnum, offset, recLevel, preLevel, run, loop, trigger, doneAction }) => {
    const head = u.state(i32, () => i32(offset));
    const triggered = rising(u, trigger);
    const [added, kept] = [recLevel, preLevel].map((input) => levelOf(u, input));
    const replaces = recLevel
      .eq(1)
      .and(preLevel.eq(0))
      .and(recLevel.isFixed && preLevel.isFixed);
    withBufferFor(u, bufnum, { exact: true }, (buffer, cellsOf) => {
      const [frames, looping] = [buffer.frames.get(), i32(loop).ne(0)];
      const wrapped = (frame: Int) =>
        select(frame.below(frames).or(looping.not()), frame, select(frame.lt(0), frames.sub(1), 0));
      when(triggered(), () => {
        head.set(i32(offset));
        u.done.set(false);
      });
      const first = wrapped(head.get());
      const direction = i32(run.gt(0)).sub(i32(run.lt(0)));
      const room = select(direction.gt(0), frames.sub(first), first).clip(0, u.length);
      const count = select(direction.eq(0), 0, select(looping, u.length, room));
      const mixInto = (frame: Int) =>
        cellsOf(frame).forEach((cell, channel) => {
          const input = u.rest[channel];
          cell.set(select(replaces, input, input.mul(added.now()).add(cell.mul(kept.now()))));
        });

      const straight = direction.gt(0).and(first.below(frames)).and(room.eq(u.length));
      head.set(first);
      when(count.gt(0), () => {
        u.steadyWhen(straight);
        u.samples(
          () => {
            if (u.steady) return mixInto(first.add(u.index));
            when(u.index.lt(count), () => {
              when(head.below(frames), () => mixInto(head));
              head.set(wrapped(head.add(direction)));
            });
          },
          { independent: 'whileSteady' },
        );
      });
      when(straight, () => head.set(wrapped(first.add(u.length))));
      for (const level of [added, kept]) level.moveOn(count);
      when(head.ge(frames), () => {
        u.done.set(true);
        u.doneAction(doneAction);
      });
    });
  },
);
