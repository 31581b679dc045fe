/** Adding a grain's sound, under its window, to the outputs. */
import {
  type Int,
  type IntLike,
  allLanes,
  broadcast,
  floats,
  i32,
  ints,
  procedure,
  view,
  when,
} from '../kit.js';
import { Grain, type GrainView, hannWindow, readWindow, spacesOf } from './grain.js';
import { type Stream, TURN, inStretches, byFours, streamOf } from './stretch.js';

/** Makes the stream of the stretch that follows so many samples. */
export type Sound = (done: IntLike) => Stream;

/** The fields that say where a grain sounds. */
export const placeOf = (grain: Int) => ints(grain).vectorAt(0);

/** Whether the grain goes to the pool's shared sum, and is panned with that. */
export const sharesPlace = ({ address }: GrainView, place: Int) => allLanes(placeOf(address).eq(place));

const sidesOf = (grain: GrainView, outputs: Int) => [
  { to: floats(outputs.add(grain.output)), gain: broadcast(grain.gain) },
  { to: floats(outputs.add(grain.nextOutput)), gain: broadcast(grain.nextGain) },
];

export function pan(grain: GrainView, outputs: Int, count: Int, stream: Stream): void {
  const sides = sidesOf(grain, outputs);
  byFours(count, (at) => {
    const four = stream();
    for (const { to, gain } of sides) at(to).set(four.mulAdd(gain, at(to)));
  });
}

/** (saved, first, second) and back: a turn of each of two outputs. */
const [save, restore] = [true, false].map((saves) =>
  procedure(saves ? 'saveTurns' : 'restoreTurns', [i32, i32, i32], (saved, ...outputs) =>
    outputs.forEach((output, side) => {
      for (let i = 0; i < TURN; i += 4) {
        const [kept, live] = [floats(saved).vectorAt(side * TURN + i), floats(output).vectorAt(i)];
        if (saves) kept.set(live);
        else live.set(kept);
      }
    }),
  ),
);

/** (frame, grain, samples, count, length, outputs): the first `count` of the `length` samples left in this block. */
export const mixGrain = procedure(
  'mixGrain',
  [i32, i32, i32, i32, i32, i32],
  (frame, address, samples, count, length, outputs) => {
    const [grain, { window, saved }] = [view(Grain, address), spacesOf(frame)];
    const under = (shape: Sound) =>
      inStretches(count, (done, some) => {
        const [sound, weights] = [streamOf(floats(samples).from(done)), shape(done)];
        pan(grain, floats(outputs).from(done).address, some, () => sound().mul(weights()));
      });
    // The last turn runs on past a grain's end. Undoing that is cheaper than a loop that stops in time.
    const [one, other] = sidesOf(grain, outputs).map(({ to }) => to.from(count).address);
    when(count.lt(length), () => save(saved.address, one, other));
    when(
      grain.window.lt(0),
      () => under((done) => hannWindow(grain, done)),
      () => {
        readWindow(window.address, frame, address, count);
        under((done) => streamOf(window.from(done)));
      },
    );
    when(count.lt(length), () => restore(saved.address, one, other));
  },
);
