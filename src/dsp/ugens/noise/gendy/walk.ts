/** The random walks of Xenakis's dynamic stochastic synthesis. */
import {
  type Float,
  atan,
  f32,
  fmod,
  i32,
  kernel,
  log,
  returnIf,
  select,
  sin,
  switchOn,
  tan,
  variable,
} from '../../kit.js';

/** Each bends a number from 0 to 1 into a stride from -1 to 1. `a` is its shape. */
const DISTRIBUTIONS: Record<string, (x: Float, a: Float) => Float> = {
  linear: (x) => x.mul(2).sub(1),
  cauchy: (x, a) =>
    a
      .divInto(1)
      .mul(tan(atan(a.mul(10)).mul(x.mul(2).sub(1))))
      .mul(0.1),
  logistic(x, a) {
    const logit = (p: Float) => log(p.subFrom(1).div(p));
    return logit(x.sub(0.5).mul(0.998).mul(a).add(0.5)).div(logit(a.mul(0.499).add(0.5)));
  },
  hyperbolicCosine(x, a) {
    const angle = a.mul(1.5692255);
    const bent = tan(angle.mul(x)).div(tan(angle));
    return log(bent.mul(0.999).add(0.001)).mul(-0.1447648).mul(2).sub(1);
  },
  arcsine: (x, a) => sin(x.sub(0.5).mul(Math.PI).mul(a)).div(sin(a.mul(1.5707963))),
  exponential: (x, a) =>
    log(x.mul(0.999).mul(a).subFrom(1))
      .div(log(a.mul(0.999).subFrom(1)))
      .mul(2)
      .sub(1),
  // For a stride that another UGen drives.
  external: (_, a) => a.mul(2).sub(1),
};

/** (distribution, shape, chance). An unknown distribution is the linear one. */
export const stride = kernel('gendyStride', [f32, f32, f32], f32, (distribution, shape, chance) => {
  const a = select(shape.gt(1), 1, select(shape.lt(0.0001), 0.0001, shape));
  const result = variable(f32, DISTRIBUTIONS.linear(chance, a));
  switchOn(
    i32(distribution),
    Object.values(DISTRIBUTIONS).map((bend) => () => result.set(bend(chance, a))),
  );
  return result;
});

const unlessWithin = (x: Float, low: number, high: number, mirrored: Float) =>
  select(x.gt(high).or(x.lt(low)), mirrored, x);

/** (x, low): the barriers of Gendy2 and Gendy3, the upper one at 1. They are true mirrors only from -1 to 1. */
export const mirrored = kernel('gendyMirror', [f32, f32], f32, (x, low) => {
  const size = low.subFrom(1);
  returnIf(x.ge(low).and(x.le(1)), x);
  const beyond = fmod(select(x.lt(low), low.subFrom(2).sub(x), x).sub(1), size.mul(2));
  return select(beyond.lt(size), beyond.subFrom(1), beyond.sub(size));
});

/** Gendy1's barriers for a level. */
export function mirroredLevel(x: Float): Float {
  const turned = fmod(select(x.lt(0), x.add(4), x), 4);
  return unlessWithin(
    x,
    -1,
    1,
    select(turned.gt(1), select(turned.lt(3), turned.subFrom(2), turned.sub(4)), turned),
  );
}

/** Gendy1's barriers for a pace. */
export const mirroredPace = (x: Float): Float =>
  unlessWithin(x, 0, 1, fmod(select(x.lt(0), x.add(2), x), 2).subFrom(2));
