/** Sine, cosine and tangent, without branches, good to about 1e-16 of full scale for arguments up to a million. */
import { type Float, select } from '../../wasm/index.js';
import { ROUNDING_BIAS } from './exponential.js';
import { factorial, polynomial, series } from './polynomial.js';
import { inDoubles } from './precision.js';

/** π in three parts, the first two so short that their multiples are exact. */
const PI_HEAD = Math.fround(Math.PI);
const PI_BODY = Math.PI - PI_HEAD;
const PI_TAIL = Math.sin(Math.PI);

/** `sin(x + shift π)`. */
function shiftedSine(x: Float, shift: number): Float {
  const biased = x
    .mul(1 / Math.PI)
    .add(shift)
    .add(ROUNDING_BIAS);
  const turns = biased.sub(ROUNDING_BIAS).sub(shift);
  const reduced = x.sub(turns.mul(PI_HEAD)).sub(turns.mul(PI_BODY)).sub(turns.mul(PI_TAIL));
  // A huge argument reduces to noise. Keep the result a sine all the same.
  const r = select(reduced.abs().gt(2), 0, reduced);
  const sine = r.mul(
    polynomial(
      r.squared(),
      series(11, (n) => (-1) ** n / factorial(2 * n + 1)),
    ),
  );
  return select(biased.lowWord().and(1).eq(0), sine, sine.neg());
}

export const sin = inDoubles('sin', (x) => shiftedSine(x, 0));
export const cos = inDoubles('cos', (x) => shiftedSine(x, 0.5));
export const tan = inDoubles('tan', (x) => shiftedSine(x, 0).div(shiftedSine(x, 0.5)));
