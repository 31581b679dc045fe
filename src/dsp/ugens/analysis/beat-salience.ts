/** What BeatTrack hears: for each frame, how far its complex spectral difference stands out from its neighbours'. */
import { Complex } from '../../vocabulary/spectral/complex.js';
import { type Float, type Floats, type Int, copyBytes, f32, floats, i32, procedure, select } from '../kit.js';
import { readFrame } from './frames.js';
import { sumInVectors } from './reductions.js';

const BINS = 512;
/** A frame is judged against so many on each side, and is therefore that late. */
export const NEIGHBOURS = 7;
const SPAN = 2 * NEIGHBOURS + 1;
/** How many saliences are kept, the newest first. */
export const HISTORY = 513;

/** Each bin's expected value and last direction, as real and imaginary parts; then the last differences. */
export const SALIENCE_BYTES = 4 * (4 * BINS + SPAN);

function push(list: Floats, length: number, value: Float): void {
  copyBytes(list.from(1).address, list.address, 4 * (length - 1));
  list.at(0).set(value);
}

/** The point of the unit circle at a number's phase. */
function directionOf(z: Complex): Complex {
  const size = z.norm().sqrt();
  return new Complex(select(size.gt(0), z.re.div(size), 1), select(size.gt(0), z.im.div(size), 0));
}

/** How far the bins are from where a steady level and frequency would have taken them. */
function spectralDifference(frame: Int, chain: Float, memory: Floats): Float {
  const { first, second } = readFrame(frame, chain, 'asItIs', BINS);
  first.at(0).set(0);
  return sumInVectors(BINS, (bin) => {
    const kept = [0, 1, 2, 3].map((array) => memory.vectorAt(bin, array * BINS));
    const now = new Complex(first.vectorAt(bin).get(), second.vectorAt(bin).get());
    const distance = now.sub(new Complex(kept[0], kept[1])).norm().sqrt();
    // The direction is kept less 1, so that zeroed memory means a phase of zero.
    const direction = directionOf(now);
    const expected = now.mul(direction.mulConjugate(new Complex(kept[2].add(1), kept[3])));
    [expected.re, expected.im, direction.re.sub(1), direction.im].forEach((part, i) => kept[i].set(part));
    return distance;
  });
}

export const hearFrame = procedure(
  'BeatTrack frame',
  [i32, f32, i32, i32],
  (frame, chain, memory, history) => {
    const differences = floats(memory).from(4 * BINS);
    push(differences, SPAN, spectralDifference(frame, chain, floats(memory)));
    // To fall short of a neighbour counts ten times as much as to exceed it.
    const leads = Array.from({ length: SPAN }, (_, i) => {
      const lead = differences.at(NEIGHBOURS).sub(differences.at(i));
      return select(lead.lt(0), lead.mul(10), lead);
    });
    push(
      floats(history),
      HISTORY,
      leads
        .reduce((sum, lead) => sum.add(lead))
        .max(0)
        .mul(0.1),
    );
  },
);
