/** Filter coefficients, which are computed when a parameter changes and then glide to their new values. */
import { Float, type Input, type Unit, bool, f64, variable, when } from '../kit.js';

/** The share of a change that is still to come at the current sample. */
export type Glide = (u: Unit) => Float | 0 | 1;

/** How many whole groups of three samples a block holds. scsynth's second-order filters go by these. */
export const triples = (u: Unit) => Math.floor(u.blockSize / 3);
/** The index of the sample divided by three, without a division. */
export const currentTriple = (u: Unit) => u.index.mul(0x5556).shr(16);

/** In steps three samples long. The first sample, and a block too short for a step, keep the old values. */
export const inThrees: Glide = (u) =>
  u.length < 3 ? 1 : f64(currentTriple(u).subFrom(triples(u))).mul(1 / triples(u));

/** In a line whose first sample has the old values. */
export const inLine: Glide = (u) =>
  u.length === 1 ? 1 : f64(u.index.subFrom(u.blockSize)).mul(1 / u.blockSize);

/** In a line whose last sample has the new values. */
export const inLineAhead: Glide = (u) =>
  u.length === 1 ? 0 : f64(u.index.subFrom(u.blockSize - 1)).mul(1 / u.blockSize);

/** For filters that take new values at once for their first sample, and in blocks of one sample. */
export const promptly =
  (glide: Glide): Glide =>
  (u) =>
    u.length === 1 ? 0 : glide(u);

/** For filters whose first sample has its coefficients already. */
export const primed =
  (glide: Glide): Glide =>
  (u) =>
    u.starting ? 0 : glide(u);

/**
 * The results of `compute` as doubles, for use in a step. Parameters count once per block, whatever
 * their rate. To the first sample, the old values are zero.
 */
export function gliding<const T extends readonly Float[]>(
  u: Unit,
  glide: Glide,
  parameters: readonly Input[],
  compute: () => T,
): T {
  const moved = variable(bool, false);
  const targets = u.memo(parameters, () => {
    moved.set(true);
    return compute().map(f64);
  });
  const fixed = parameters.every((parameter) => parameter.isFixed);
  const gaps = targets.map(() => variable(f64, 0));
  if (!fixed) {
    const previous = targets.map((target) => u.state(f64, target));
    when(moved, () =>
      targets.forEach((target, i) => {
        gaps[i].set(previous[i].sub(target));
        previous[i].set(target);
      }),
    );
  }
  const still = moved.not();
  const current = (target: Float, gap: Float): Float => {
    const share = glide(u);
    if (u.starting && share === 1) return f64(0);
    if (u.starting || fixed || share === 0) return target;
    u.steadyWhen(still);
    return u.steady ? target : target.add(gap.mul(share));
  };
  return targets.map((target, i) => new Float(() => current(target, gaps[i]).instr)) as unknown as T;
}
