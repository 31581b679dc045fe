/** Hyperbolic functions, without branches. */
import { type Float, f64, select } from '../../wasm/index.js';
import { exp } from './exponential.js';
import { factorial, polynomial, series } from './polynomial.js';
import { inDoubles } from './precision.js';

const SINH_SERIES = series(7, (n) => 1 / factorial(2 * n + 1));

/** Near zero, the difference of the two exponentials would lose its digits. */
const sinhOf = (x: Float, up: Float, down: Float) =>
  select(x.abs().lt(0.4), x.mul(polynomial(x.squared(), SINH_SERIES)), up.sub(down).mul(0.5));

export const sinh = inDoubles('sinh', (x) => {
  const up = exp(x);
  return sinhOf(x, up, up.divInto(1));
});

export const cosh = inDoubles('cosh', (x) => {
  const up = exp(x);
  return up.add(up.divInto(1)).mul(0.5);
});

export const tanh = inDoubles('tanh', (unbounded) => {
  const x = f64(20).min(f64(-20).max(unbounded));
  const up = exp(x);
  const down = up.divInto(1);
  return sinhOf(x, up, down).div(up.add(down).mul(0.5));
});
