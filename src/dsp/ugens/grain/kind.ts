/** The kernels that play a pool of grains of one kind. */
import { target } from '../../../memory/target.js';
import {
  type Floats,
  type Int,
  type IntLike,
  breakIf,
  floats,
  i32,
  ints,
  kernel,
  loop,
  loopWhile,
  switchOn,
  variable,
  view,
  when,
} from '../kit.js';
import { Grain, NO_GAIT, hannWindow, spacesOf } from './grain.js';
import { type Sound, mixGrain, pan, placeOf, sharesPlace } from './mix.js';
import { type Stream, inStretches, byFours, streamOf } from './stretch.js';

/** What a grain's sound is asked for. */
export interface Request {
  /** The address of the sound's own fields. */
  readonly fields: Int;
  readonly age: Int;
  readonly count: Int;
  /** Room for the samples. */
  readonly space: Floats;
  /** The unit's input signal, if it has one, from the first of these samples on. */
  readonly input: Floats;
}

function requestFor(grain: Int, count: Int, frame: Int, input: Int): Request {
  const [fields, age] = [grain.add(Grain.bytes), view(Grain, grain).age.get()];
  return { fields, age, count, space: spacesOf(frame).sound, input: floats(input) };
}

/**
 * A quick way through a whole block in the middle of a grain with a Hann window: one straight run of code, which
 * works out the sound, windows it and pans it. `sound` calls `breakIf` for a grain that it cannot play just now.
 * The kernel goes on from grain to grain, and returns the first that it has not played.
 */
export const gait = (name: string, fieldBytes: number, sound: (request: Request) => Sound) =>
  kernel(`${name} grains`, [i32, i32, i32, i32, i32], i32, (frame, first, end, input, outputs) => {
    const [at, own] = [variable(i32, first), view(Grain, first).gait.get()];
    const [count, { sum, place }] = [i32(target().config.blockSize), spacesOf(frame)];
    loop(() => {
      const grain = view(Grain, at.get());
      const left = grain.remaining.sub(count);
      breakIf(left.le(0));
      const request = requestFor(grain.address, count, frame, input);
      const stretch = sound(request);
      // Each way makes its own streams. V8 would work out all that they had in common first, and spill it.
      const stretches = (add: (done: IntLike, length: Int, samples: Stream, window: Stream) => void) => () =>
        inStretches(count, (done, length) => add(done, length, stretch(done), hannWindow(grain, done)));
      when(
        sharesPlace(grain, placeOf(place.address)),
        stretches((done, length, samples, window) => {
          const to = sum.from(done);
          byFours(length, (four) => four(to).set(samples().mulAdd(window(), four(to))));
        }),
        stretches((done, length, samples, window) =>
          pan(grain, floats(outputs).from(done).address, length, () => samples().mul(window())),
        ),
      );
      grain.age.set(request.age.add(count));
      grain.remaining.set(left);
      at.set(at.add(Grain.bytes + fieldBytes));
      breakIf(at.eq(end));
      breakIf(view(Grain, at.get()).gait.ne(own));
    });
    return at;
  });

export interface KindDeclaration {
  /** The size of the sound's own fields. */
  readonly fieldBytes: number;
  /** Tells where the next samples lie. Up to a turn more are read, and dropped. */
  readonly sound: (request: Request) => Floats;
  readonly gaits?: readonly ReturnType<typeof gait>[];
  /** Which of them suits a new grain with these fields, or `NO_GAIT`. The first, by default. */
  readonly gaitOf?: (fields: Int) => Int;
  /** A grain keeps its place in the pool for a block after its end, unless it ends in its first. */
  readonly lingers?: boolean;
}

/** From so many grains on, it pays to add up those that share a place, and pan only their sum. */
const FEWEST_SHARING = 3;

/** Takes the place of the first grain as the shared one if the last is there too, and runs `play`. */
function sharingPlace(frame: Int, first: Int, end: Int, bytes: number, outputs: Int, play: () => void): void {
  const [count, { sum, place }] = [i32(target().config.blockSize), spacesOf(frame)];
  const shared = view(Grain, place.address);
  placeOf(shared.address).set(-1);
  when(end.sub(first).ge(FEWEST_SHARING * bytes), () =>
    when(sharesPlace(view(Grain, end.sub(bytes)), placeOf(first)), () => {
      placeOf(shared.address).set(placeOf(first));
      byFours(count, (four) => four(sum).set(0));
    }),
  );
  play();
  when(shared.output.ge(0), () => pan(shared, outputs, count, streamOf(sum)));
}

export function grainKind(name: string, declaration: KindDeclaration) {
  const { fieldBytes, sound, gaits = [], lingers = false } = declaration;
  const { gaitOf = () => i32(gaits.length > 0 ? 0 : NO_GAIT) } = declaration;
  const bytes = Grain.bytes + fieldBytes;
  /** Plays the grains from `first` up to `last`, drops those that end, and returns the new `last`. */
  const play = kernel(
    `play ${name} grains`,
    [i32, i32, i32, i32, i32, i32],
    i32,
    (frame, first, last, length, input, outputs) => {
      const [at, end] = [variable(i32, first), variable(i32, last)];
      const playOne = () => {
        const { address, age, remaining } = view(Grain, at.get());
        const count = remaining.min(length);
        const samples = sound(requestFor(address, count, frame, input));
        mixGrain(frame, address, samples.address, count, length, outputs);
        const ends = remaining.eq(count).and(age.eq(0).or(count.eq(0)).or(!lingers));
        age.set(age.add(count));
        remaining.set(remaining.sub(count));
        const replaceByLast = () => {
          end.set(end.sub(bytes));
          for (let word = 0; word < bytes / 4; word++) ints(address).at(word).set(ints(end).at(word));
        };
        when(ends, replaceByLast, () => at.set(address.add(bytes)));
      };
      const playSome = () => {
        const grain = view(Grain, at.get());
        const quickly = gaits.map((some) => () => at.set(some(frame, at, end, input, outputs)));
        when(grain.age.ne(0), () => switchOn(grain.gait, quickly));
        when(at.eq(grain.address), playOne);
      };
      if (gaits.length === 0) loopWhile(() => at.ne(end), playOne);
      else sharingPlace(frame, first, last, bytes, outputs, () => loopWhile(() => at.ne(end), playSome));
      return end;
    },
  );
  return { bytes, play, gaitOf };
}

export type GrainKind = ReturnType<typeof grainKind>;
