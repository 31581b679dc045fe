/** BinaryOpUGen: a function of two signals. */
import {
  type Float,
  type Input,
  type Int,
  type Unit,
  atan2,
  exp,
  f32,
  f64,
  fast,
  fold,
  hypot,
  i32,
  kernel,
  log,
  loopWhile,
  mod,
  pow,
  select,
  ugen,
  variable,
  wrap,
} from '../kit.js';
import {
  type Formula,
  type Operator,
  dear,
  drawing,
  inVectors,
  isLive,
  silencer,
  nameOf,
  operate,
  twofold,
  withSignOf,
} from './operator.js';

const onIntegers =
  (f: (a: Int, b: Int) => Int): Formula =>
  (a, b) =>
    f32(f(i32(a), i32(b)));

/** To a multiple of the second operand, unless that is 0. */
const quantise =
  (whole: Formula): Formula =>
  (x, step) =>
    select(step.eq(0), x, whole(x.div(step)).mul(step));

const clip2: Formula = (a, b) => select(a.gt(b), b, b.neg().max(a));

/** Negative if neither number is positive. */
const gcd = kernel('gcd', [f32, f32], f32, (a, b) => {
  const [x, y] = [a, b].map((it) => variable(i32, i32(it).abs()));
  loopWhile(
    () => y.gt(0),
    () => {
      const remainder = x.rem(y);
      x.set(y);
      y.set(remainder);
    },
  );
  return f32(select(i32(a).le(0).and(i32(b).le(0)), x.neg(), x));
});

const within: Formula = (share, a, b) => share.mul(a.sub(b).abs()).add(a.min(b));
const add: Formula = (a, b) => a.add(b);

/** In the order of their numbers. scsynth adds in place of the two that it lacks. */
const OPERATORS: Record<string, Operator> = {
  '+': add,
  '-': (a, b) => a.sub(b),
  '*': (a, b) => a.mul(b),
  div: (a, b) => a.div(b).floor(),
  '/': (a, b) => a.div(b),
  mod,
  '==': (a, b) => f32(a.eq(b)),
  '!=': (a, b) => f32(a.ne(b)),
  '<': (a, b) => f32(a.lt(b)),
  '>': (a, b) => f32(a.gt(b)),
  '<=': (a, b) => f32(a.le(b)),
  '>=': (a, b) => f32(a.ge(b)),
  min: (a, b) => a.min(b),
  max: (a, b) => a.max(b),
  bitAnd: onIntegers((a, b) => a.and(b)),
  bitOr: onIntegers((a, b) => a.or(b)),
  bitXor: onIntegers((a, b) => a.xor(b)),
  lcm: dear((a, b) => select(i32(a).eq(0).or(i32(b).eq(0)), 0, f64(a.trunc()).mul(b.trunc()).div(gcd(a, b)))),
  gcd: dear(gcd),
  round: quantise((x) => x.add(0.5).floor()),
  roundUp: quantise((x) => x.ceil()),
  trunc: quantise((x) => x.floor()),
  atan2: dear(atan2),
  hypot: dear(hypot, (a, b) => a.squared().add(b.squared()).sqrt()),
  hypotApx: (a, b) =>
    a
      .abs()
      .add(b.abs())
      .sub(
        a
          .abs()
          .min(b.abs())
          .mul(Math.SQRT2 - 1),
      ),
  pow: dear(
    (a, b) => withSignOf(a, pow(a.abs(), b)),
    (a, b) => withSignOf(a, fast.pow(a, b)),
  ),
  leftShift: onIntegers((a, b) => a.shl(b)),
  rightShift: onIntegers((a, b) => a.shr(b)),
  unsignedRightShift: add,
  fill: add,
  ring1: (a, b) => a.mul(b).add(a),
  ring2: (a, b) => a.mul(b).add(a).add(b),
  ring3: (a, b) => a.squared().mul(b),
  ring4: (a, b) => a.squared().mul(b).sub(a.mul(b).mul(b)),
  difsqr: (a, b) => a.squared().sub(b.squared()),
  sumsqr: (a, b) => a.squared().add(b.squared()),
  sqrsum: (a, b) => a.add(b).squared(),
  sqrdif: (a, b) => a.sub(b).squared(),
  absdif: (a, b) => a.sub(b).abs(),
  thresh: (a, b) => select(a.lt(b), 0, a),
  amclip: (a, b) => a.mul(f32(0).max(b)),
  scaleneg: (a, b) => select(a.ge(0), a, a.mul(b)),
  clip2: twofold(clip2, (a, b) => a.clip(b.neg(), b)),
  excess: (a, b) => a.sub(clip2(a, b)),
  fold2: (a, b) => fold(a, b.neg(), b),
  wrap2: (a, b) => wrap(a, b.neg(), b),
  firstArg: (a) => a.get(),
  // In a block of samples, scsynth's draws reach as far below the range as the range is wide.
  rrand: drawing(
    (random, a, b) => within(random.unipolar(), a, b),
    (random, a, b) => within(random.bipolar(), a, b),
  ),
  exprand: drawing((random, a, b) => {
    const [low, high] = [f64(a.min(b)), f64(a.max(b))];
    return low.mul(exp(log(high.div(low)).mul(random.unipolarDouble())));
  }),
};

/** A product or quotient of a block of samples and a slower operand. */
function scaled(u: Unit, name: '*' | '/', a: Input, b: Input): Float {
  if (name === '/' && b.isFixed) {
    const factor = b.divInto(1);
    return u.samples(() => a.mul(factor));
  }
  const control = [a, b].find((it) => it.rate === 'control');
  const silenced = control ? silencer(u, control) : f32;
  return u.samples(() => silenced(u.ramp(a)[name === '*' ? 'mul' : 'div'](u.ramp(b))));
}

/** The operand that makes scsynth pass the other, a signal, unchanged while it rests at 0, whatever the result should be. */
function bypassing(u: Unit, name: string, a: Input, b: Input): Input | undefined {
  const isControl = (operand: Input, other: Input) =>
    u.blockSize > 1 && operand.rate === 'control' && other.isAudio;
  if (name === 'mod' && isControl(b, a)) return b;
  // The first sample is never computed by vector code.
  return name === '-' && !inVectors(u) && isControl(a, b) ? a : undefined;
}

export const BinaryOpUGen = ugen(
  'BinaryOpUGen',
  { rates: 'ar kr ir dr', inputs: ['a', 'b'], operators: Object.keys(OPERATORS) },
  (u, { a, b }) => {
    const name = nameOf(u, OPERATORS);
    const scales = (name === '*' || name === '/') && u.blockSize > 1 && a.isAudio !== b.isAudio;
    if (scales) return scaled(u, name, a, b);
    const control = bypassing(u, name, a, b);
    if (!control) return operate(u, OPERATORS[name], 2);
    const [live, formula] = [isLive(u, control), OPERATORS[name] as Formula];
    return u.samples(() => select(live, formula(u.ramp(a), u.ramp(b)), control === a ? b : a));
  },
);
