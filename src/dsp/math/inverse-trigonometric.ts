/** Angles, without branches. */
import { type Float, f64, select } from '../../wasm/index.js';
import { polynomial, series } from './polynomial.js';
import { inDoubles, pairInDoubles } from './precision.js';

const ARCTANGENT_SERIES = series(19, (n) => (-1) ** n / (2 * n + 1));

const hasSignBit = (x: Float) => x.highWord().lt(0);

/** `atan2(y, x)`, as in C. */
export const atan2 = pairInDoubles('atan2', (y, x) => {
  const steep = y.abs().gt(x.abs());
  const [small, large] = [select(steep, x, y).abs(), select(steep, y, x).abs()];
  // Measured from the axis or from the diagonal, whichever is nearer, the angle is at most π/8.
  const diagonal = small.gt(large.mul(Math.SQRT2 - 1));
  const slope = select(diagonal, small.sub(large), small).div(select(diagonal, small.add(large), large));
  const t = select(small.eq(large), 0, slope);
  const near = t.mul(polynomial(t.squared(), ARCTANGENT_SERIES));
  const octant = select(diagonal.or(small.eq(Infinity)), near.add(Math.PI / 4), near);
  const quadrant = select(steep, octant.subFrom(Math.PI / 2), octant);
  const half = select(hasSignBit(x), quadrant.subFrom(Math.PI), quadrant);
  return select(hasSignBit(y), half.neg(), half);
});

const otherLeg = (x: Float) => x.subFrom(1).mul(x.add(1)).sqrt();

export const atan = inDoubles('atan', (x) => atan2(x, f64(1)));
export const asin = inDoubles('asin', (x) => atan2(x, otherLeg(x)));
export const acos = inDoubles('acos', (x) => atan2(otherLeg(x), x));
