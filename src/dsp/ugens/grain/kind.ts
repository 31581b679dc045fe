/** The kernel that plays a pool of grains of one kind: each one's sound, under its window, into the outputs. */
import { target } from '../../../memory/target.js';
import {
  type Floats,
  type Int,
  type IntLike,
  allLanes,
  broadcast,
  floats,
  i32,
  ints,
  kernel,
  loopWhile,
  procedure,
  variable,
  view,
  when,
} from '../kit.js';
import { Grain, type GrainView, hannWindow, readWindow, spacesOf } from './grain.js';
import { type Stream, TURN, inStretches, inTurns } from './stretch.js';

/** Makes the stream of the stretch that follows so many samples. */
export type Sound = (done: IntLike) => Stream;

/** What a grain's sound is asked for. It answers by one call of `mix` or `mixSamples`. */
export interface Request {
  readonly frame: Int;
  /** The address of the sound's own fields. */
  readonly fields: Int;
  readonly age: Int;
  readonly count: Int;
  /** Room for the samples. */
  readonly space: Floats;
  /** The unit's input signal, if it has one, from the first of these samples on. */
  readonly input: Floats;
  /** Writes out loops that work out the sound, window it and pan it at once. */
  mix(sound: Sound): void;
  /** Shorter code, for samples in memory. Up to a turn of them past `count` are read, and then dropped. */
  mixSamples(samples: Floats): void;
}

/** The two outputs of a grain, each with its gain. */
const sidesOf = (grain: GrainView, outputs: Int) => [
  { to: floats(outputs.add(grain.output)), gain: broadcast(grain.gain) },
  { to: floats(outputs.add(grain.nextOutput)), gain: broadcast(grain.nextGain) },
];

function streamOf(samples: Floats): Stream {
  const address = variable(i32, samples.address);
  let ahead = 0;
  return () => {
    const four = floats(address.get()).vectorAt(ahead).get();
    ahead = (ahead + 4) % TURN;
    if (ahead === 0) address.set(address.add(4 * TURN));
    return four;
  };
}

function pan(grain: GrainView, outputs: Int, count: Int, stream: Stream): void {
  const sides = sidesOf(grain, outputs);
  inTurns(count, (at) => {
    const four = stream();
    for (const { to, gain } of sides) at(to).set(four.mulAdd(gain, at(to)));
  });
}

/** Adds whole turns to `sum`, or without one, to the grain's outputs. A window buffer has been read to `window`. */
function mix(grain: GrainView, count: Int, window: Int, sum: Int, outputs: Int, sound: Sound): void {
  inStretches(count, (done, length) => {
    const [samples, offset] = [sound(done), i32(done).shl(2)];
    const under = (shape: Stream) =>
      when(
        sum.ne(0),
        () => {
          const to = floats(sum.add(offset));
          inTurns(length, (at) => at(to).set(samples().mulAdd(shape(), at(to))));
        },
        () => pan(grain, outputs.add(offset), length, () => samples().mul(shape())),
      );
    when(
      grain.window.lt(0),
      () => under(hannWindow(grain, done)),
      () => under(streamOf(floats(window).from(done))),
    );
  });
}

const mixSamples = procedure(
  'mixGrain',
  [i32, i32, i32, i32, i32, i32],
  (grain, count, window, sum, outputs, samples) =>
    mix(view(Grain, grain), count, window, sum, outputs, (done) => streamOf(floats(samples).from(done))),
);

/** (saved, first, second) and back: the turn of two outputs that follows a grain's last sample. */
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

const panOf = (grain: Int) => ints(grain).vectorAt(0);

/** From so many grains on, it pays to add up those that share a place, and pan only their sum. */
const FEWEST_SHARING = 3;

/**
 * A kind of grain, whose sound has so many bytes of fields. A grain that `lingers` keeps its place in the pool for
 * a block after its end, unless it ends in its first.
 */
export function grainKind(
  name: string,
  fieldBytes: number,
  sound: (request: Request) => void,
  lingers = false,
) {
  const bytes = Grain.bytes + fieldBytes;
  /** Plays the grains from `first` up to `last`, drops those that end, and returns the new `last`. */
  const play = kernel(
    `play ${name} grains`,
    [i32, i32, i32, i32, i32, i32],
    i32,
    (frame, first, last, length, input, outputs) => {
      const { blockSize } = target().config;
      const [at, end, spaces] = [variable(i32, first), variable(i32, last), spacesOf(frame)];
      const [common, sharedSum] = [spaces.saved.from(2 * TURN).address, variable(i32)];
      when(last.sub(first).ge(FEWEST_SHARING * bytes), () =>
        when(allLanes(panOf(first).eq(panOf(last.sub(bytes)))), () => {
          panOf(common).set(panOf(first));
          inTurns(i32(blockSize), (four) => four(spaces.sum).set(0));
          sharedSum.set(spaces.sum.address);
        }),
      );
      const render = (grain: GrainView, count: Int) => {
        const isWhole = count.eq(length);
        const sum = variable(i32);
        const ends = (copy: typeof save) => () => {
          const [one, other] = sidesOf(grain, outputs).map(({ to }) => to.from(count).address);
          copy(spaces.saved.address, one, other);
        };
        when(
          isWhole,
          () => when(allLanes(panOf(grain.address).eq(panOf(common))), () => sum.set(sharedSum)),
          ends(save),
        );
        const window = spaces.window.address;
        when(
          grain.window.lt(0),
          () => {},
          () => readWindow(window, frame, grain.address, count),
        );
        sound({
          frame,
          fields: grain.address.add(Grain.bytes),
          age: grain.age.get(),
          count,
          space: spaces.sound,
          input: floats(input),
          mix: (stream) => mix(grain, count, window, sum.get(), outputs, stream),
          mixSamples: ({ address }) => mixSamples(grain.address, count, window, sum, outputs, address),
        });
        when(isWhole.not(), ends(restore));
      };
      const playOne = () => {
        const grain = view(Grain, at.get());
        const { address, age, remaining } = grain;
        const count = remaining.min(length);
        render(grain, count);
        const [before, left] = [age.get(), remaining.sub(count)];
        age.set(before.add(count));
        remaining.set(left);
        at.set(address.add(bytes));
        const replaceByLast = () => {
          at.set(address);
          end.set(end.sub(bytes));
          for (let word = 0; word < bytes / 4; word++) ints(address).at(word).set(ints(end).at(word));
        };
        when(left.eq(0), () => when(before.eq(0).or(count.eq(0)).or(!lingers), replaceByLast));
      };
      loopWhile(() => at.ne(end), playOne);
      when(sharedSum.ne(0), () => pan(view(Grain, common), outputs, i32(blockSize), streamOf(spaces.sum)));
      return end;
    },
  );
  return { bytes, play };
}

export type GrainKind = ReturnType<typeof grainKind>;
