/** Median: the middle value of the last so many samples. */
import {
  type Float,
  type Input,
  type Unit,
  exchange,
  f32,
  floats,
  i32,
  procedure,
  repeat,
  repeatInVectors,
  select,
  ugen,
  variable,
} from '../kit.js';
import { history } from './sections.js';

const LONGEST = 32;
const CELLS = 2 * LONGEST + 1;
/** Up to this length it is quicker to sort afresh, four samples at once, than to keep a sorted list. */
const LONGEST_NETWORK = 15;

/** Odd-even transposition sort. The comparisons that cannot reach the middle are dead code. */
function middleOf(values: Float[]): Float {
  for (let round = 0; round < values.length; round++) {
    for (let i = round % 2; i + 1 < values.length; i += 2) {
      const [a, b] = values.slice(i);
      [values[i], values[i + 1]] = [a.min(b), a.max(b)];
    }
  }
  return values[values.length >> 1];
}

/** `memory` holds the window as a ring, and then in rising order, padded with infinities. `oldest` is a place in the ring. */
const slide = procedure(
  'Median',
  [i32, i32, i32, i32, i32, i32],
  (memory, length, oldest, input, output, count) => {
    const [ring, sorted] = [floats(memory), floats(memory).from(LONGEST)];
    const place = variable(i32, oldest);
    repeat(count, (i) => {
      // A NaN has no place in the order, so it counts as infinity.
      const [leaving, entering] = [ring.at(place).get(), floats(input).at(i).min(Infinity)];
      ring.at(place).set(entering);
      place.set(select(place.add(1).lt(length), place.add(1), i32(0)));
      const lower = variable(f32, -Infinity);
      repeatInVectors(length.add(3).and(-4), (k) => {
        const staying = select(sorted.at(k).lt(leaving), sorted.at(k), sorted.at(k, 1));
        sorted.at(k).set(entering.max(exchange(lower, staying)).min(staying));
      });
      floats(output)
        .at(i)
        .set(sorted.at(length.shr(1)));
    });
  },
);

function bySortedList(u: Unit, input: Input, asked: Input): Float {
  const memory = u.memory(4 * CELLS);
  const [length, oldest] = [u.state(i32, () => i32(asked).clip(1, LONGEST)), u.state(i32)];
  u.onStart(() =>
    repeat(CELLS, (k) =>
      floats(memory)
        .at(k)
        .set(select(k.lt(length.add(LONGEST)), input.min(Infinity), Infinity)),
    ),
  );
  const output = u.newSignal();
  slide(memory, length, oldest, u.samplesOf(input).address, output.samples.address, u.length);
  oldest.set(oldest.add(u.length).rem(length));
  u.costs(15 * u.blockSize);
  return output;
}

export const Median = ugen(
  'Median',
  { rates: 'ar kr', inputs: ['length', 'input'] },
  (u, { length, input }) => {
    const known = Math.max(1, Math.trunc(length.constant ?? Infinity));
    if (!(known <= LONGEST_NETWORK)) return bySortedList(u, input, length);
    const recent = history(u, input, Array<Float>(known - 1).fill(input));
    return u.samples(() => middleOf(recent()));
  },
);
