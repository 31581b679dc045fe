import {
  type Bool,
  type Input,
  type Unit,
  blockWithin,
  bool,
  cubic,
  f64,
  i32,
  rising,
  select,
  ugen,
  when,
  withBuffer,
} from '../kit.js';
import { Frames } from '../../vocabulary/playback/frames.js';
import { evenPassage, unevenPassage } from '../../vocabulary/playback/passage.js';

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

        const anyhow = () => {
          const held = frames
            .holds(position, rate)
            .and(calm)
            .and(!rate.isAudio && u.length > 1);
          const step = () => {
            const here = frames.confine(position);
            position.set(here.add(rate));
            return frames.read(cubic, here);
          };
          return u.either(
            held.not(),
            () => u.samples(() => (trigger.isAudio && restartIfTriggered(), step())),
            step,
          );
        };
        const quickly = () => {
          const passage = (rate.isAudio ? unevenPassage : evenPassage)(u, frames, position.get(), rate);
          const play = () => (position.set(passage.end), passage.play());
          return u.either(passage.clear.and(calm), play, anyhow);
        };
        const outputs = u.length < 4 ? anyhow() : quickly();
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
