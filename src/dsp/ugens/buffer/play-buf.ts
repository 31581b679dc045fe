import {
  type Bool,
  type Input,
  type Unit,
  blockWithin,
  bool,
  cubic,
  f32,
  f64,
  i32,
  rising,
  select,
  ugen,
  when,
  withBuffer,
} from '../kit.js';
import { Frames } from './frames.js';

/** Over so many frames, single precision places a sample to within 2^-16 of a frame. */
const MOST_TRAVEL = 512;

/** Plays a buffer with cubic interpolation. */
export const PlayBuf = ugen(
  'PlayBuf',
  {
    rates: 'ar kr',
    inputs: ['bufnum', 'rate', 'trigger', 'startPos', 'loop', 'doneAction'],
    defaults: { doneAction: 0 },
  },
  (u, { bufnum, rate, trigger, startPos, loop, doneAction }) => {
    const position = u.state(f64, startPos);
    const triggered = rising(u, trigger);
    const start = startPos.get();
    const restartIfTriggered = () =>
      when(triggered(), () => {
        position.set(start);
        u.done.set(false);
      });
    u.startWith(() => 0);
    return withBuffer(u, bufnum, 'read', (buffer) => {
      const frames = new Frames(u, buffer, i32(loop).ne(0));
      frames.warnIfUnsuited();
      return u.either(frames.exists, () => {
        // An audio-rate trigger is taken sample by sample, unless nothing happens in the block.
        const calm = trigger.isAudio ? keepsItsSide(u, trigger) : bool(true);
        restartIfTriggered();

        const from = position.get();
        const to = from.add(f64(rate).mul(u.length));
        const [low, high] = frames.interior;
        const [least, most] = [from.min(to), from.max(to)];
        const inside = least.ge(low).and(most.le(high)).and(most.sub(least).le(MOST_TRAVEL));
        const straight = inside.and(calm).and(!rate.isAudio && u.length > 1);
        const origin = i32(least);
        const first = f32(from.sub(origin));

        u.steadyWhen(straight);
        const outputs = u.samples(() => {
          if (u.steady) return frames.readInside(cubic, origin, first.add(rate.mul(u.index)));
          if (trigger.isAudio) restartIfTriggered();
          const here = frames.confine(position);
          position.set(here.add(rate));
          return frames.read(cubic, here);
        });
        position.set(select(straight, to, position));
        when(u.done, () => u.doneAction(doneAction));
        return outputs;
      });
    });
  },
);

/** Whether a signal stays above zero, or stays at or below it, through the block. */
function keepsItsSide(u: Unit, signal: Input): Bool {
  if (u.length === 1) return bool(true);
  const above = signal.gt(0);
  return blockWithin(
    u.samplesOf(signal).address,
    select(above, 2 ** -126, -Infinity),
    select(above, Infinity, 0),
  );
}
