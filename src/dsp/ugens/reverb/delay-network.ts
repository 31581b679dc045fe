/** GVerb's core: four taps of early reflections feed four damped lines, which feed each other. */
import { cellOf, sampleOf } from '../delay/line.js';
import {
  type Float,
  type Int,
  f32,
  floats,
  i32,
  ints,
  lane,
  procedure,
  repeat,
  select,
  shuffle,
  variable,
  vector,
  zapGremlins,
} from '../kit.js';

const ROWS = 7;
export const NETWORK_BYTES = ROWS * 16;

/** Each is a vector, with a lane for each line. */
export function networkAt(address: Int) {
  const [lengths, taps] = [0, 1].map((row) => ints(address).vectorAt(4 * row));
  const [gains, tapGains, damped, levels, levelSlopes] = [2, 3, 4, 5, 6].map((row) =>
    floats(address).vectorAt(4 * row),
  );
  /** The lanes of `levels` are those of the early reflections and of the tail, twice. */
  return { lengths, taps, gains, tapGains, damped, levels, levelSlopes };
}

const lanes = (values: readonly number[]): Float => {
  const [a, b, c, d] = values.map((value) => f32(value));
  return vector(a, b, c, d);
};

/** An orthogonal mix of the lines, by two rounds of sums and differences. */
function scatter(x: Float): Float {
  const pairs = shuffle(x, x, [1, 0, 3, 2]).add(x.mul(lanes([1, -1, 1, -1])));
  const first = shuffle(pairs, pairs, [0, 1, 1, 0]).mul(lanes([0.5, 0.5, -0.5, 0.5]));
  return first.add(shuffle(pairs, pairs, [2, 3, 3, 2]).mul(lanes([-0.5, -0.5, -0.5, 0.5])));
}

/**
 * Replaces a block of diffused input with the sum of reflections and tail. `memory` holds `size` vectors
 * for the four lines, and then `size` samples for the taps.
 */
export const runNetwork = procedure(
  'GVerb',
  [i32, i32, i32, i32, f32, i32, i32],
  (address, memory, size, head, damping, block, length) => {
    const network = networkAt(address);
    const tapLine = { samples: floats(memory).from(size.mul(4)), size, head };
    const [lengths, taps] = [network.lengths, network.taps].map((row) => row.clip(1, size));
    const [gains, tapGains, levelSlopes] = [network.gains, network.tapGains, network.levelSlopes].map((row) =>
      row.get(),
    );
    const [damped, levels] = [network.damped, network.levels].map((row) => variable(f32, row));
    const rowAt = (position: Int) => position.and(size.sub(1)).shl(2);
    const columns = i32(lanes([0, 1, 2, 3]));
    repeat(length, (i) => {
      const now = head.add(i);
      const early = tapGains.mul(sampleOf(tapLine, now.sub(taps)));
      cellOf(tapLine, now).set(floats(block).at(i));
      const then = now.sub(lengths);
      const echoes = select(then.lt(0), 0, floats(memory).at(rowAt(then).add(columns)));
      damped.set(gains.mul(echoes).mul(damping.subFrom(1)).add(damped.mul(damping)));
      floats(memory)
        .vectorAt(rowAt(now))
        .set(zapGremlins(early.add(scatter(damped))));

      // The lines count with alternating signs.
      const differences = shuffle(early, damped, [0, 4, 2, 6])
        .sub(shuffle(early, damped, [1, 5, 3, 7]))
        .mul(levels);
      const halves = differences.add(shuffle(differences, differences, [2, 3, 2, 3]));
      floats(block)
        .at(i)
        .set(lane(halves, 0).add(lane(halves, 1)));
      levels.set(levels.add(levelSlopes));
    });
    network.damped.set(zapGremlins(damped));
  },
);
