/** The last so many values of a series, kept in order of size. */
import {
  type Float,
  type FloatLike,
  type Floats,
  type Int,
  f32,
  floats,
  i32,
  procedure,
  range,
  repeat,
  select,
  variable,
} from '../kit.js';

/** `memory` holds the values by size, and then by age. */
const admit = procedure('admitToMedian', [i32, i32, f32], (memory, length, value) => {
  const [bySize, byAge] = [floats(memory), floats(memory).from(length)];
  const oldest = byAge.at(0).get();
  range(1, length, 1, (i) => byAge.at(i.sub(1)).set(byAge.at(i)));
  byAge.at(length.sub(1)).set(value);
  // One pass closes the oldest value's gap, and carries the new value up to its place.
  const carried = variable(f32, value);
  repeat(length.sub(1), (i) => {
    const next = select(bySize.at(i).lt(oldest), bySize.at(i), bySize.at(i, 1));
    bySize.at(i).set(next.min(carried));
    carried.set(next.max(carried));
  });
  bySize.at(length.sub(1)).set(carried);
});

/** A NaN has no place in the order. */
const orderly = (value: FloatLike) => f32(value).min(Infinity);

export class RunningMedian {
  readonly #sorted: Floats;

  /** `memory` has room for `length` values twice. */
  constructor(
    memory: Int,
    private readonly length: Int,
  ) {
    this.#sorted = floats(memory);
  }

  fill(value: FloatLike): void {
    repeat(this.length.shl(1), (i) => this.#sorted.at(i).set(orderly(value)));
  }

  add(value: Float): void {
    admit(this.#sorted.address, this.length, orderly(value));
  }

  /** The two values around the middle, which are the same if the length is odd. */
  get middle(): { lower: Float; upper: Float } {
    return { lower: this.#sorted.at(this.length.sub(1).shr(1)), upper: this.#sorted.at(this.length.shr(1)) };
  }
}
