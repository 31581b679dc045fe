/** One segment from `start` to `end`. The inputs are read once, when the synth starts. */
import { type IntLike, f32, f64, i32, select, ugen, when } from '../kit.js';
import {
  Shape,
  beginSegment,
  holdLevel,
  levelOf,
  playSegment,
  segmentBytes,
  stepSegment,
  stepsIn,
} from './segment.js';

function lineOf(name: string, shape: number) {
  const inputs = ['start', 'end', 'duration', 'doneAction'] as const;
  return ugen(name, { rates: 'ar kr', inputs }, (u, { start, end, duration, doneAction }) => {
    const segment = u.memory(segmentBytes(u.rate === 'audio'));
    const last = u.state(f32, end);
    const remaining = u.state(i32);
    u.startWith(() => {
      const samples = f64(duration).mul(u.sampleRate).add(0.5);
      const instant = samples.trunc().eq(0);
      remaining.set(stepsIn(samples));
      beginSegment(segment, shape, 0, select(instant, end, start), end, remaining);
      const first = levelOf(segment);
      stepSegment(segment);
      // As in scsynth, Line's first sample is a step ahead, and an XLine that takes no time is never done.
      if (shape === Shape.linear) return levelOf(segment);
      when(instant, () => {
        holdLevel(segment, end);
        remaining.set(0);
      });
      return first;
    });
    const finish = () => {
      holdLevel(segment, last);
      u.done.set(true);
      u.doneAction(doneAction);
    };
    const due = remaining.get();
    remaining.set(due.sub(u.length).max(0));
    const ends = due.sub(1).below(u.length);
    if (u.length === 1) {
      const level = levelOf(segment);
      stepSegment(segment);
      when(ends, finish);
      return level;
    }
    const output = u.newSignal();
    const play = (from: IntLike, count: IntLike) =>
      playSegment(segment, output.samples.from(from).address, count);
    when(
      ends,
      () => {
        play(0, due);
        finish();
        play(due, due.subFrom(u.length));
      },
      () => play(0, u.length),
    );
    return output;
  });
}

export const Line = lineOf('Line', Shape.linear);
export const XLine = lineOf('XLine', Shape.exponential);
