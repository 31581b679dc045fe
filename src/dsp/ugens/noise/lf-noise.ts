/** A new value every whole number of samples. The frequency is read only as each segment begins. */
import { straightSum } from '../../vocabulary/straight-sum.js';
import {
  type Bool,
  type Float,
  type Floats,
  type IntLike,
  type Random,
  type Signal,
  type Unit,
  bool,
  select,
  f32,
  f64,
  i32,
  loopWhile,
  random,
  repeatInVectors,
  truncated,
  ugen,
  variable,
  when,
  withRandom,
} from '../kit.js';

const DECLARATION = { rates: 'ar kr', inputs: ['freq'] } as const;

/** Counts the samples of each segment. */
class Segments {
  readonly #left;
  readonly #freq;

  constructor(
    private readonly u: Unit,
    freq: Float,
    private readonly shortest = 1,
  ) {
    this.#left = u.state(i32);
    this.#freq = freq.get();
  }

  /** The output of `step` at every sample. Before a segment's first, `begin` is told its length. */
  drawn(begin: (from: Random, length: Float) => void, step: () => Float): Signal {
    const { u } = this;
    return withRandom(u, (from) => {
      u.steadyWhen(this.#left.ge(u.length));
      return u.samples(() => {
        if (!u.steady) this.#renew(() => begin(from, f32(this.#left)));
        this.#left.set(this.#left.sub(1));
        return step();
      });
    });
  }

  /**
   * The output of `step` at every sample, written a segment at a time. `whole` may say that it knows a block
   * in which none begins, and how to write that.
   */
  written(
    begin: (length: Float) => void,
    step: () => Float,
    whole?: () => [Bool, (output: Floats) => void],
  ): Float {
    const { u } = this;
    const renew = () => this.#renew(() => begin(f32(this.#left)));
    const spend = (count: IntLike) => this.#left.set(this.#left.sub(count));
    if (u.length === 1) {
      renew();
      spend(1);
      return step();
    }
    const [output, position] = [u.newSignal(), variable(i32)];
    const segment = () => {
      renew();
      const end = position.add(this.#left.min(position.subFrom(u.length)));
      const span = output.samples.from(position);
      repeatInVectors(end.sub(position), (i) => span.at(i).set(step()));
      spend(end.sub(position));
      position.set(end);
    };
    const segments = () => loopWhile(() => position.lt(u.length), segment);
    if (whole) {
      const [known, write] = whole();
      when(this.#left.ge(u.length).and(known), () => (write(output.samples), spend(u.length)), segments);
    } else segments();
    return output;
  }

  /** A level that only `begin` changes. */
  held(begin: () => void, level: Float): Float {
    return this.written(begin, () => f32(level));
  }

  #renew(begin: () => void): void {
    when(this.#left.le(0), () => {
      this.#left.set(truncated(f64(this.#freq.max(0.001)).divInto(this.u.sampleRate)).max(this.shortest));
      begin();
    });
  }
}

const stepNoise = (name: string, draw: (from: Random) => Float) =>
  ugen(name, DECLARATION, (u, { freq }) => {
    const level = u.state(f32);
    return new Segments(u, freq).held(() => level.set(draw(random(u))), level);
  });

export const LFNoise0 = stepNoise('LFNoise0', (from) => from.bipolar());
export const LFClipNoise = stepNoise('LFClipNoise', (from) => from.sign());

/** Lines between random levels. They are running sums, whose rounding is audible in slow ones. */
export const LFNoise1 = ugen('LFNoise1', DECLARATION, (u, { freq }) => {
  const [level, slope] = [u.state(f32, () => random(u).bipolar()), u.state(f32)];
  return new Segments(u, freq).written(
    (length) => slope.set(random(u).bipolar().sub(level).div(length)),
    () => {
      const current = level.get();
      level.set(current.add(slope));
      return current;
    },
    () => {
      const line = straightSum(level, slope, u.length);
      const write = (output: Floats) => {
        repeatInVectors(u.length, (i) => output.at(i).set(line.at(i.sub(1))));
        output.at(0).set(level);
        level.set(line.last);
      };
      return [line.exact, write];
    },
  );
});

/** Parabolas that join smoothly, halfway between one random level and the next. */
export const LFNoise2 = ugen('LFNoise2', DECLARATION, (u, { freq }) => {
  const drawn = u.state(f32, () => random(u).bipolar());
  const goal = u.state(f32, () => drawn.mul(0.5));
  const [level, slope, curve] = [u.state(f32), u.state(f32), u.state(f32)];
  return new Segments(u, freq, 2).drawn(
    (from, length) => {
      const next = from.bipolar();
      level.set(goal);
      goal.set(next.add(drawn).mul(0.5));
      drawn.set(next);
      curve.set(goal.sub(level).sub(length.mul(slope)).mul(2).div(length.squared().add(length)));
    },
    () => {
      const current = level.get();
      slope.set(slope.add(curve));
      level.set(current.add(slope));
      return current;
    },
  );
});

/** The logistic map `y = r y (1 - y)`, iterated `freq` times per second. */
export const Logistic = ugen(
  'Logistic',
  { rates: 'ar kr', inputs: ['r', 'freq', 'initial'] },
  (u, { r, freq, initial }) => {
    // As in scsynth, a fixed `r` and a first frequency of the sample rate mean every sample, for good.
    const flatOut = r.isFixed ? u.state(bool, freq.ge(u.sampleRate)) : bool(false);
    const [y, segments] = [u.state(f64, initial), new Segments(u, select(flatOut, Infinity, freq))];
    const iterate = () => y.set(y.mul(r).mul(y.subFrom(1)));
    // The first sample takes an iteration of its own.
    u.startWith(() => (iterate(), y));
    return segments.held(iterate, y);
  },
);
