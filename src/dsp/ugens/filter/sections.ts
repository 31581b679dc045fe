/** What recursive filters are built from. */
import {
  type Float,
  type Int,
  type Signal,
  type Unit,
  type Var,
  exchange,
  f32,
  f64,
  select,
  zapGremlins,
} from '../kit.js';

/** Runs a step that feeds back through doubles, which start as given. Gremlins are zapped after each block. */
export function feedback(
  u: Unit,
  initial: readonly (Float | number)[],
  step: (...memory: Var<Float>[]) => Float,
): Signal {
  const memory = initial.map((value) => u.state(f64, value));
  const output = u.samples(() => step(...memory));
  for (const each of memory) each.set(zapGremlins(each));
  return output;
}

type Weight = Float | number;

/** The sum of values times weights. Weights of 0, 1 and -1 cost no multiplication. */
export function weighted(weights: readonly Weight[], values: readonly Float[]): Float {
  return weights
    .slice(1)
    .reduce<Float>(
      (sum, weight, i) =>
        weight === 0 ? sum : weight === -1 ? sum.sub(values[i + 1]) : values[i + 1].mulAdd(weight, sum),
      values[0].mul(weights[0]),
    );
}

export interface Section {
  /** The gain before the poles. While coefficients move, it matters on which side the gain is. */
  readonly drive?: Weight;
  /** `y0 = drive x + poles[0] y1 + poles[1] y2`. */
  readonly poles: readonly [Float, Float];
  /** The output is `gain (zeros[0] y0 + zeros[1] y1 + zeros[2] y2)`. */
  readonly zeros: readonly Weight[];
  readonly gain?: Weight;
}

/** A second-order section in direct form II. */
export function twoPole(u: Unit, input: Float, { drive = 1, poles, zeros, gain = 1 }: Section): Signal {
  return feedback(u, [0, 0], (y1, y2) => {
    // With y1 last, each sample waits for only one multiplication and one addition.
    const y0 = weighted([drive, poles[1], poles[0]], [f64(input), y2, y1]);
    const output = weighted(zeros, [y0, y1, y2]).mul(gain);
    y2.set(y1);
    y1.set(y0);
    return output;
  });
}

/** Remembers a signal's past, which starts as given. Call the result once in a step, for `[x0, x1, ...]`. */
export function history(u: Unit, input: Float, initial: readonly (Float | number)[]): () => Float[] {
  const past = initial.map((value) => u.state(f32, value));
  return () => past.reduce((recent, slot, i) => [...recent, exchange(slot, recent[i])], [input.get()]);
}

/**
 * Moves `level` towards `target`, keeping the share `keep` of the distance, and returns it. In this form
 * a sample waits for only one multiplication and one addition, and a level that has arrived stays put.
 */
export function approach(level: Var<Float>, target: Float, keep: Float): Float {
  level.set(target.sub(keep.mul(target)).add(keep.mul(level)));
  return level.get();
}

/** A point on a line. The first is `from` even if the slope is infinite, as it is in a running sum. */
export const along = (from: Float, slope: Float, index: Int) =>
  select(index.eq(0), from, from.add(slope.mul(index)));
