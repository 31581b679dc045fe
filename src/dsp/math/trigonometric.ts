/** Sine, cosine and tangent, without branches, good to about 1e-16 of full scale for arguments up to a million. */
import { type Bool, type Float, select } from '../../wasm/index.js';
import { factorial, polynomial, series } from './polynomial.js';
import { inDoubles } from './precision.js';
import { reduceAngle } from './rounding.js';

const PI_TERMS = [Math.fround(Math.PI), Math.PI - Math.fround(Math.PI), Math.sin(Math.PI)];

function reduce(x: Float, shift: number, parts: number): { odd: Bool; rest: Float } {
  const { biased, rest } = reduceAngle(x, PI_TERMS, shift, parts);
  return { odd: biased.lowWord().and(1).ne(0), rest };
}

/** `sin(x + shift π)`. */
function shiftedSine(x: Float, shift: number): Float {
  const { odd, rest: reduced } = reduce(x, shift, 1);
  // A huge argument reduces to noise. Keep the result a sine all the same.
  const r = select(reduced.abs().gt(2), 0, reduced);
  const sine = r.mul(
    polynomial(
      r.squared(),
      series(11, (n) => (-1) ** n / factorial(2 * n + 1)),
    ),
  );
  return select(odd, sine.neg(), sine);
}

export const sin = inDoubles('sin', (x) => shiftedSine(x, 0));
export const cos = inDoubles('cos', (x) => shiftedSine(x, 0.5));

/** Lambert's continued fraction for `tan(r) / r`, to nine levels, as a quotient of polynomials in `r²`. */
const TANGENT = [
  [34459425, -4729725, 135135, -990, 1],
  [34459425, -16216200, 945945, -13860, 45],
];

export const tan = inDoubles('tan', (x) => {
  const { odd, rest } = reduce(x, 0, 2);
  const r = select(rest.abs().gt(1), 0, rest);
  const [above, below] = TANGENT.map((terms) => polynomial(r.squared(), terms));
  const rise = above.mul(r);
  return select(odd, below.neg(), rise).div(select(odd, rise, below));
});
