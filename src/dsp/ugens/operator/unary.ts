/** UnaryOpUGen: a function of one signal. */
import * as math from '../../math/index.js';
import { f32, fast, i32, select, ugen } from '../kit.js';
import { type Formula, type Operator, dear, drawing, nameOf, operate, withSignOf } from './operator.js';

const thru: Formula = (x) => x.get();
const arc = (scalar: Formula, vector: Formula) => dear(scalar, (x) => select(x.abs().le(1), vector(x), 0));

/** Zero outside the range from 0 to 1. */
const window =
  (shape: Formula): Formula =>
  (x) =>
    select(x.lt(0).or(x.gt(1)), 0, shape(x));
const hann = (cos: Formula) =>
  window((x) =>
    cos(x.mul(2 * Math.PI))
      .mul(0.5)
      .subFrom(0.5),
  );
const welch = (sin: Formula) => window((x) => sin(x.mul(Math.PI)));
const ramp: Formula = (x) => f32(1).min(f32(0).max(x));

/** In the order of their numbers. Those that only mean something to the language pass their input on. */
const OPERATORS: Record<string, Operator> = {
  neg: (x) => x.neg(),
  not: (x) => select(x.gt(0), 0, 1),
  isNil: thru,
  notNil: thru,
  bitNot: (x) => f32(i32(x).xor(-1)),
  abs: (x) => x.abs(),
  asFloat: thru,
  asInteger: thru,
  ceil: (x) => x.ceil(),
  floor: (x) => x.floor(),
  frac: (x) => x.sub(x.floor()),
  sign: (x) => f32(x.gt(0)).sub(f32(x.lt(0))),
  squared: (x) => x.squared(),
  cubed: (x) => x.squared().mul(x),
  sqrt: (x) => withSignOf(x, x.abs().sqrt()),
  exp: dear(math.exp, fast.exp),
  reciprocal: math.reciprocal,
  midicps: dear(math.midicps, (x) => fast.exp2(x.sub(69).div(12)).mul(440)),
  cpsmidi: dear(math.cpsmidi, (x) =>
    fast
      .log2(x.mul(1 / 440))
      .mul(12)
      .add(69),
  ),
  midiratio: dear(math.midiratio, (x) => fast.exp2(x.div(12))),
  ratiomidi: dear(math.ratiomidi, (x) => fast.log2(x).mul(12)),
  dbamp: dear(math.dbamp, (x) => fast.exp(x.mul(Math.LN10 / 20))),
  ampdb: dear(math.ampdb, (x) => fast.log10(x).mul(20)),
  octcps: dear(math.octcps, (x) => fast.exp2(x.sub(4.75)).mul(440)),
  cpsoct: dear(math.cpsoct, (x) => fast.log2(x.mul(1 / 440)).add(4.75)),
  log: dear(math.log, fast.log),
  log2: dear(math.log2, fast.log2),
  log10: dear((x) => math.log10(x.abs()), fast.log10),
  sin: dear(math.sin, fast.sin),
  cos: dear(math.cos, fast.cos),
  tan: dear(math.tan, fast.tan),
  asin: arc(math.asin, fast.asin),
  acos: arc(math.acos, fast.acos),
  atan: dear(math.atan, fast.atan),
  sinh: dear(math.sinh),
  cosh: dear(math.cosh),
  tanh: dear(math.tanh, fast.tanh),
  rand: drawing((random, x) => random.unipolar().mul(x)),
  rand2: drawing((random, x) => random.bipolar().mul(x)),
  linrand: drawing((random, x) => random.unipolarDouble().min(random.unipolarDouble()).mul(x)),
  bilinrand: drawing((random, x) => random.unipolarDouble().sub(random.unipolarDouble()).mul(x)),
  sum3rand: drawing((random, x) =>
    random
      .unipolarDouble()
      .add(random.unipolarDouble())
      .add(random.unipolarDouble())
      .sub(1.5)
      .mul(2 / 3)
      .mul(x),
  ),
  distort: (x) => x.div(x.abs().add(1)),
  softclip: (x) => select(x.abs().le(0.5), x, x.abs().sub(0.25).div(x)),
  coin: { ...drawing((random, x) => f32(random.unipolar().lt(x))), drawsPastEnd: true },
  digitValue: thru,
  silence: () => f32(0),
  thru,
  rectWindow: window(() => f32(1)),
  hanWindow: dear(hann(math.cos), hann(fast.cos)),
  welWindow: dear(welch(math.sin), welch(fast.sin)),
  triWindow: window((x) => x.min(x.subFrom(1)).mul(2)),
  ramp,
  scurve(x) {
    const t = ramp(x);
    return t.squared().mul(t.mul(2).subFrom(3));
  },
};

export const UnaryOpUGen = ugen(
  'UnaryOpUGen',
  { rates: 'ar kr ir dr', inputs: ['input'], operators: Object.keys(OPERATORS) },
  (u) => operate(u, OPERATORS[nameOf(u, OPERATORS)], 1),
);
