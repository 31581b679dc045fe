/**
 * A sine of steady frequency, for two multiplications a sample: `sin(a + b) = sin a cos b + cos a sin b`, where
 * `a` is the phase of one of the block's first four samples, and `b` that of a multiple of four steps. It is
 * good to 4e-7 of full scale, also at its zeros, so it is only for signals that are `u.forgiven`.
 */
import { target } from '../../memory/target.js';
import {
  type Float,
  type FloatLike,
  type Int,
  floats,
  i32,
  procedure,
  repeatInVectors,
  struct,
  vector,
  view,
  when,
} from '../../wasm/index.js';
import { LANES } from '../../wasm/lanes.js';
import { VECTOR_BYTES } from '../../wasm/struct.js';
import { PHASE_PER_CYCLE, sineOf } from './phase.js';

/** `key` names the step that the far angles are of. It is odd, so 0 is none. */
const Header = struct({ key: 'i32' }, VECTOR_BYTES);
const QUARTER = PHASE_PER_CYCLE / 4;
/** Shorter blocks would not repay the start, and longer ones would take much memory for each oscillator. */
const [SHORTEST_BLOCK, LONGEST_BLOCK] = [32, 512];

const farCount = () => target().config.blockSize / LANES;

export const rotates = (length: number): boolean => length % SHORTEST_BLOCK === 0 && length <= LONGEST_BLOCK;

/** The memory of one rotation, which must start as zeros. */
export const rotationBytes = (): number => Header.bytes + 4 * 2 * (LANES + farCount());

function partsOf(address: Int) {
  const table = floats(address);
  const [near, far] = [Header.bytes / 4, Header.bytes / 4 + 2 * LANES];
  return { table, nearSines: near, nearCosines: near + LANES, farSines: far, farCosines: far + farCount() };
}

const tabulate = procedure('tabulateRotation', [i32, i32], (address, step) => {
  const { table, farSines, farCosines } = partsOf(address);
  repeatInVectors(farCount(), (i) => {
    const angle = step.mul(LANES).mul(i);
    table.at(i, farSines).set(sineOf(angle));
    table.at(i, farCosines).set(sineOf(angle.add(QUARTER)));
  });
});

/** Prepares a block that starts at `phase`. */
export function beginRotation(address: Int, phase: Int, step: Int, amplitude: FloatLike): void {
  const { table, nearSines, nearCosines } = partsOf(address);
  const [{ key }, wanted] = [view(Header, address), step.shl(1).or(1)];
  when(key.ne(wanted), () => {
    key.set(wanted);
    tabulate(address, step);
  });
  const angles = step.mul(vector(i32(0), i32(1), i32(2), i32(3))).add(phase);
  table.vectorAt(nearSines).set(sineOf(angles).mul(amplitude));
  table.vectorAt(nearCosines).set(sineOf(angles.add(QUARTER)).mul(amplitude));
}

/** The sine at the sample with that number, which is the index of a loop. */
export function rotated(address: Int, index: Int): Float {
  const { table, nearSines, nearCosines, farSines, farCosines } = partsOf(address);
  const lane = index.and(LANES - 1);
  // There is one float, of four bytes, for every four samples.
  const far = floats(address.add(index.and(-LANES)));
  return table
    .at(lane, nearSines)
    .mulAdd(far.at(farCosines), table.at(lane, nearCosines).mul(far.at(farSines)));
}
