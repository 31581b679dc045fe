/** One segment from `start` to `end`. The inputs are read once, when the synth starts. */
import { type Float, type Int, type IntLike, type Unit, f32, f64, i32, select, ugen, when } from '../kit.js';
import {
  Shape,
  beginSegment,
  levelOf,
  holdLevel,
  playSegment,
  segmentBytes,
  stepSegment,
  stepsIn,
} from '../../vocabulary/segment.js';

const DECLARATION = { rates: 'ar kr', inputs: ['start', 'end', 'duration', 'doneAction'] } as const;

/** With half a sample added, so that truncating rounds it. */
const samplesIn = (u: Unit, duration: Float) => f64(duration).mul(u.sampleRate).add(0.5);

/** Counts a block off the steps, and finishes in the block of the last. Gives the steps left before the block. */
function countDown(u: Unit, steps: () => Int, doneAction: Float): Int {
  const remaining = u.state(i32, steps);
  const due = remaining.get();
  if (u.starting) return due;
  remaining.set(due.sub(u.length).max(0));
  when(due.sub(1).below(u.length), () => {
    u.done.set(true);
    u.doneAction(doneAction);
  });
  return due;
}

export const Line = ugen('Line', DECLARATION, (u, { start, end, duration, doneAction }) => {
  const due = countDown(u, () => stepsIn(samplesIn(u, duration)), doneAction);
  const last = u.state(f32, end);
  const slope = u.state(f64, () =>
    f64(end)
      .sub(start)
      .div(stepsIn(samplesIn(u, duration))),
  );
  // As in scsynth, it begins one step along.
  const level = u.state(f64, () => slope.add(start));
  u.startWith(() => level);
  const [from, by] = [f32(level), f32(slope)];
  level.set(level.add(slope.mul(u.length)));
  return u.samples(() => select(u.index.lt(due), u.length > 1 ? from.add(by.mul(u.index)) : from, last));
});

export const XLine = ugen('XLine', DECLARATION, (u, { start, end, duration, doneAction }) => {
  const segment = u.memory(segmentBytes(u.rate === 'audio'));
  const last = u.state(f32, end);
  // As in scsynth, one that takes no time is never done.
  const instant = () => samplesIn(u, duration).abs().lt(1);
  const steps = () => select(instant(), 0, stepsIn(samplesIn(u, duration)));
  const due = countDown(u, steps, doneAction);
  u.startWith(() => {
    beginSegment(segment, Shape.exponential, 0, start, end, steps());
    stepSegment(segment);
    return select(instant(), end, start);
  });
  if (u.length === 1) {
    const level = levelOf(segment);
    when(due.gt(0), () => stepSegment(segment));
    return select(due.gt(0), level, last);
  }
  const output = u.newSignal();
  const play = (from: IntLike, count: IntLike) =>
    playSegment(segment, output.samples.from(from).address, count);
  play(0, due.min(u.length));
  when(due.lt(u.length), () => {
    holdLevel(segment, last);
    play(due, due.subFrom(u.length));
  });
  return output;
});
