/** The random walks of Xenakis's dynamic stochastic synthesis. */
import {
  type Float,
  type Int,
  type Unit,
  atan,
  f32,
  fmod,
  i32,
  kernel,
  log,
  when,
  type FloatLike,
  select,
  sin,
  switchOn,
  f64,
  polynomial,
  variable,
} from '../../kit.js';

/** Bends a number from 0 to 1 into a stride from -1 to 1. `a` is its shape, on which alone the `scale` depends. */
interface Distribution {
  scale?(a: Float): Float;
  bend(x: Float, a: Float, scale: Float): Float;
}

/** The polynomials in `x²` of Lambert's continued fraction for `tan(x) / x`, cut off after so many levels. */
function lambert(level: number, deepest: number): number[][] {
  if (level > deepest) return [[0], [1]];
  const [above, below] = lambert(level + 1, deepest);
  const shifted = [0, ...above];
  const terms = Math.ceil((deepest - level + 2) / 2);
  return [
    below,
    Array.from({ length: terms }, (_, i) => (2 * level - 1) * (below[i] ?? 0) - (shifted[i] ?? 0)),
  ];
}

/** Up to a right angle it is as exact as the library's tangent, at a fifth of the work. */
function tan(angle: Float): Float {
  const x = f64(angle);
  const square = x.squared();
  const [above, below] = lambert(1, 11).map((terms) => polynomial(square, terms));
  return f32(x.mul(above).div(below));
}

const bipolar = (x: Float) => x.mul(2).sub(1);
const logit = (p: Float) => log(p.subFrom(1).div(p));
/** Just short of the tangent's pole. */
const NEARLY_RIGHT_ANGLE = 1.5692255;
const OVER_LOG_OF_A_THOUSANDTH = -0.1447648;

/** In the order of their numbers. */
const DISTRIBUTIONS: Record<string, Distribution> = {
  linear: { bend: bipolar },
  cauchy: {
    scale: (a) => atan(a.mul(10)),
    bend: (x, a, scale) =>
      a
        .divInto(1)
        .mul(tan(scale.mul(bipolar(x))))
        .mul(0.1),
  },
  logistic: {
    scale: (a) => logit(a.mul(0.499).add(0.5)),
    bend: (x, a, scale) => logit(x.sub(0.5).mul(0.998).mul(a).add(0.5)).div(scale),
  },
  hyperbolicCosine: {
    scale: (a) => tan(a.mul(NEARLY_RIGHT_ANGLE)),
    bend(x, a, scale) {
      const share = tan(a.mul(NEARLY_RIGHT_ANGLE).mul(x)).div(scale);
      return bipolar(log(share.mul(0.999).add(0.001)).mul(OVER_LOG_OF_A_THOUSANDTH));
    },
  },
  arcsine: {
    scale: (a) => sin(a.mul(1.5707963)),
    bend: (x, a, scale) => sin(x.sub(0.5).mul(Math.PI).mul(a)).div(scale),
  },
  exponential: {
    scale: (a) => log(a.mul(0.999).subFrom(1)),
    bend: (x, a, scale) => bipolar(log(x.mul(0.999).mul(a).subFrom(1)).div(scale)),
  },
  // For a stride that another UGen drives.
  external: { bend: (_, a) => bipolar(a) },
};

/** An unknown number means the linear distribution. */
function withDistribution(number: Int, use: (distribution: Distribution) => Float): Float {
  const result = variable(f32, use(DISTRIBUTIONS.linear));
  switchOn(
    number,
    Object.values(DISTRIBUTIONS).map((it) => () => result.set(use(it))),
  );
  return result;
}

const scaleOf = kernel('gendyScale', [i32, f32], f32, (number, a) =>
  withDistribution(number, (it) => it.scale?.(a) ?? a),
);

const bent = kernel('gendyStride', [i32, f32, f32, f32], f32, (number, x, a, scale) =>
  withDistribution(number, (it) => it.bend(x, a, scale)),
);

/** Declares a walk. The result turns a chance, from 0 to 1, into a stride. */
export function strides(u: Unit, distribution: Float, shape: Float): (chance: Float) => Float {
  const [number, a, scale] = u.memo([distribution, shape], () => {
    const bounded = f32(0.0001).max(f32(1).min(shape));
    return [i32(distribution), bounded, scaleOf(i32(distribution), bounded)];
  });
  return (chance) => bent(number, chance, a, scale);
}

/** What lies beyond the barriers is `turned` back. */
function barred(x: Float, low: number, turned: (x: Float) => Float): Float {
  const result = variable(f32, x);
  when(x.ge(low).and(x.le(1)).not(), () => result.set(turned(x)));
  return result.get();
}

/** A remainder that seldom has anything to take off. */
function remainder(x: Float, divisor: FloatLike): Float {
  const result = variable(f32, x);
  when(x.abs().ge(divisor), () => result.set(fmod(x, divisor)));
  return result.get();
}

/** The barriers of Gendy2 and Gendy3, the upper one at 1. They are true mirrors only from -1 to 1. */
export const mirrored = (value: Float, lowest: number): Float =>
  barred(value, lowest, (x) => {
    const low = f32(lowest);
    const size = low.subFrom(1);
    const beyond = remainder(select(x.lt(low), low.subFrom(2).sub(x), x).sub(1), size.mul(2));
    return select(beyond.lt(size), beyond.subFrom(1), beyond.sub(size));
  });

/** Gendy1's barriers for a level. */
export const mirroredLevel = (level: Float): Float =>
  barred(level, -1, (x) => {
    const turned = remainder(select(x.lt(0), x.add(4), x), 4);
    return select(turned.gt(1), select(turned.lt(3), turned.subFrom(2), turned.sub(4)), turned);
  });

/** Gendy1's barriers for a pace. */
export const mirroredPace = (pace: Float): Float =>
  barred(pace, 0, (x) => remainder(select(x.lt(0), x.add(2), x), 2).subFrom(2));
