/** What demand streams share. */
import {
  type Bool,
  type Float,
  type Input,
  type Int,
  type Unit,
  type Var,
  f32,
  f64,
  returnIf,
  select,
  truncated,
  when,
} from '../kit.js';

/** A stream that is also reset when the synth starts. */
export function stream(u: Unit, next: (position: Int) => Float, reset: () => void): void {
  u.stream({ next, reset });
  u.onStart(reset);
}

export const endIf = (condition: Bool): void => returnIf(condition, f32(NaN));

/** The next value of an input, whose end is the end of this stream. */
export function pullOrEnd(input: Input, position: Int): Float {
  const value = input.pull(position);
  endIf(value.isNaN());
  return value;
}

/** Declares a parameter that keeps its last value once its own stream has ended. */
export function parameter(u: Unit, input: Input): (position: Int) => Float {
  if (input.constant !== undefined && !Number.isNaN(input.constant)) return () => input;
  const last = u.state(f32);
  return (position) => {
    const value = input.pull(position);
    last.set(select(value.isNaN(), last, value));
    return last.get();
  };
}

export const rounded = (x: Float): Float => x.add(0.5).floor();
export const roundedInt = (x: Float): Int => truncated(rounded(x));

/** The length of a stream, which is pulled along with its first value. */
export class Length {
  /** Below zero until it is known. */
  readonly #left: Var<Float>;

  constructor(
    u: Unit,
    private readonly input: Input,
  ) {
    this.#left = u.state(f64);
  }

  reset(): void {
    this.#left.set(-1);
  }

  /** Runs `begin` too, if this is the first value. As in scsynth, a negative length is pulled anew each time. */
  learn(position: Int, begin?: () => void): void {
    when(this.#left.lt(0), () => {
      const length = this.input.pull(position);
      this.#left.set(select(length.isNaN(), 0, rounded(length)));
      begin?.();
    });
  }

  get isSpent(): Bool {
    return this.#left.le(0);
  }

  endIfSpent(): void {
    endIf(this.isSpent);
  }

  spend(): void {
    this.#left.set(this.#left.sub(1));
  }

  /** Counts one value, or ends the stream. */
  take(position: Int, begin?: () => void): void {
    this.learn(position, begin);
    this.endIfSpent();
    this.spend();
  }
}
