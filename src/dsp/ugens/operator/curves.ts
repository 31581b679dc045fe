/** Curves that map one quantity to another: LinExp, and amplitudes that make pitches equally loud. */
import { type Float, type Input, type Unit, f32, f64, fast, pow, reciprocal, select, ugen } from '../kit.js';
import { type Formula, inVectors, withSignOf } from './operator.js';

/** At control rate, a dear result waits for an input to change. */
const whenChanged = (u: Unit, inputs: readonly Input[], compute: () => Float) =>
  u.rate === 'control' ? u.memo(inputs, () => [compute()]) : u.samples(compute);

/** Control-rate bounds jump. */
export const LinExp = ugen(
  'LinExp',
  { rates: 'ar kr', inputs: ['input', 'srcLo', 'srcHi', 'dstLo', 'dstHi'] },
  (u, { input, srcLo, srcHi, dstLo, dstHi }) => {
    const bounds = [srcLo, srcHi, dstLo, dstHi];
    const fixed = bounds.every((it) => it.isFixed);
    const divide: Formula = fixed ? (a, b) => a.div(b) : (a, b) => a.mul(reciprocal(b));
    const curve = () => [divide(f32(1), srcHi.sub(srcLo)), divide(dstHi, dstLo)];
    const map = ([scale, ratio]: readonly Float[], power: Formula) =>
      dstLo.mul(power(ratio, input.mul(scale).sub(srcLo.mul(scale))));
    if (u.rate !== 'audio' || bounds.some((it) => it.isAudio))
      return whenChanged(u, u.inputs, () => map(curve(), pow));
    const [scale, ratio, octaves] = u.memo(bounds, () => [...curve(), fast.log2(curve()[1])]);
    const vectorPower: Formula = (_, x) => select(ratio.gt(0), fast.exp2(octaves.mul(x)), 0);
    return u.samples(() => map([scale, ratio], inVectors(u) ? vectorPower : pow));
  },
);

/** `(root / freq)^exp`. */
export const AmpComp = ugen(
  'AmpComp',
  { rates: 'ar kr ir', inputs: ['freq', 'root', 'exp'] },
  (u, inputs) => {
    const [root, exponent] = [inputs.root.get(), inputs.exp.get()];
    return whenChanged(u, u.inputs, () => {
      const ratio = root.div(inputs.freq);
      return withSignOf(ratio, pow(ratio.abs(), exponent));
    });
  },
);

/** The A-weighting curve of IEC 61672: its poles in hertz, and the gain that makes its power 1 at 1 kHz. */
const A_POLES = [20.598997, 20.598997, 107.65265, 737.86223, 12194.217, 12194.217];
const A_GAIN = 3.5041384e16;
/** What `deafness` is where the ear is keenest, near 2.5 kHz. */
const LEAST_DEAFNESS = -0.1575371167435;

function deafness(frequency: Float): Float {
  const square = f64(frequency).squared();
  const poles = A_POLES.map((pole) => square.add(pole ** 2)).reduce((product, pole) => product.mul(pole));
  return square.squared().squared().mul(A_GAIN).div(poles).sqrt().subFrom(1);
}

/** `rootAmp` at the root and `minAmp` where the ear is keenest. All but `freq` are read once. */
export const AmpCompA = ugen(
  'AmpCompA',
  { rates: 'ar kr ir', inputs: ['freq', 'root', 'minAmp', 'rootAmp'] },
  (u, { freq, root, minAmp, rootAmp }) => {
    const [scale, least] = u.memo([], () => [
      f64(rootAmp).sub(minAmp).div(deafness(root).sub(LEAST_DEAFNESS)),
      minAmp,
    ]);
    return whenChanged(u, [freq], () => deafness(freq).sub(LEAST_DEAFNESS).mul(scale).add(least));
  },
);
