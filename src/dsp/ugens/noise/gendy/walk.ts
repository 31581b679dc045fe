/** The random walks of Xenakis's dynamic stochastic synthesis. */
import {
  type Float,
  type Unit,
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

/** Bends a number from 0 to 1 into a stride from -1 to 1. `a` is its shape, on which alone the `scale` depends. */
interface Distribution {
  scale?(a: Float): Float;
  bend(x: Float, a: Float, scale: Float): Float;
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
function withDistribution(number: Float, use: (distribution: Distribution) => Float): Float {
  const result = variable(f32, use(DISTRIBUTIONS.linear));
  switchOn(
    i32(number),
    Object.values(DISTRIBUTIONS).map((it) => () => result.set(use(it))),
  );
  return result;
}

const scaleOf = kernel('gendyScale', [f32, f32], f32, (number, a) =>
  withDistribution(number, (it) => it.scale?.(a) ?? a),
);

const bent = kernel('gendyStride', [f32, f32, f32, f32], f32, (number, x, a, scale) =>
  withDistribution(number, (it) => it.bend(x, a, scale)),
);

/** Declares a walk. The result turns a chance, from 0 to 1, into a stride. */
export function strides(u: Unit, distribution: Float, shape: Float): (chance: Float) => Float {
  const [number, a, scale] = u.memo([distribution, shape], () => {
    const bounded = f32(0.0001).max(f32(1).min(shape));
    return [distribution, bounded, scaleOf(distribution, bounded)];
  });
  return (chance) => bent(number, chance, a, scale);
}

/** (x, low): the barriers of Gendy2 and Gendy3, the upper one at 1. They are true mirrors only from -1 to 1. */
export const mirrored = kernel('gendyMirror', [f32, f32], f32, (x, low) => {
  returnIf(x.ge(low).and(x.le(1)), x);
  const size = low.subFrom(1);
  const beyond = fmod(select(x.lt(low), low.subFrom(2).sub(x), x).sub(1), size.mul(2));
  return select(beyond.lt(size), beyond.subFrom(1), beyond.sub(size));
});

/** Gendy1's barriers for a level. */
export const mirroredLevel = kernel('gendyMirrorLevel', [f32], f32, (x) => {
  returnIf(x.abs().le(1), x);
  const turned = fmod(select(x.lt(0), x.add(4), x), 4);
  return select(turned.gt(1), select(turned.lt(3), turned.subFrom(2), turned.sub(4)), turned);
});

/** Gendy1's barriers for a pace. */
export const mirroredPace = kernel('gendyMirrorPace', [f32], f32, (x) => {
  returnIf(x.ge(0).and(x.le(1)), x);
  return fmod(select(x.lt(0), x.add(2), x), 2).subFrom(2);
});
