/** The BEQSuite: the biquads of Robert Bristow-Johnson's Audio EQ Cookbook. */
import { type Float, cos, exp, f64, radiansPerSample, sin, sinh, ugen } from '../kit.js';
import { everyThirdSample } from './every-third-sample.js';
import { gliding, inThrees, primed } from './gliding.js';
import { twoPole } from './sections.js';

/** A transfer function's numerator and denominator, from the angle of its frequency and its other parameters. */
type Design = (w: Float, ...others: Float[]) => { zeros: Float[]; poles: Float[] };

function biquad(name: string, others: string[], design: Design, { skips = false } = {}) {
  return ugen(name, { rates: 'ar', inputs: ['input', 'freq', ...others] }, (u, { input }) => {
    const parameters = u.inputs.slice(1, 2 + others.length);
    const compute = ([freq, ...values]: Float[]) => {
      const { zeros, poles } = design(radiansPerSample(u, freq), ...values.map(f64));
      const scale = poles[0].divInto(1);
      return [...zeros, poles[1].neg(), poles[2].neg()].map((each) => each.mul(scale));
    };
    const [a0, a1, a2, b1, b2] = parameters.every((parameter) => parameter.isAudio)
      ? everyThirdSample(u, parameters, compute, skips)
      : gliding(u, primed(inThrees), parameters, () => compute(parameters));
    return twoPole(u, input, { poles: [b1, b2], zeros: [a0, a1, a2] });
  });
}

const alphaOfRq = (w: Float, rq: Float) => sin(w).mul(0.5).mul(rq);

function alphaOfOctaves(w: Float, octaves: Float): Float {
  const sine = sin(w);
  return sine.mul(
    sinh(
      octaves
        .mul(w)
        .mul(Math.LN2 / 2)
        .div(sine),
    ),
  );
}

/** A pair of roots at `w`, damped by `alpha`. */
const pair = (cosine: Float, alpha: Float) => [alpha.add(1), cosine.mul(-2), alpha.subFrom(1)];

/** The square root of the gain. */
const halfGain = (db: Float) => exp(db.mul(Math.LN10 / 40));

/** `side` is 1 for the low end of the spectrum, and -1 for its mirror image at the high end. */
const pass =
  (side: 1 | -1): Design =>
  (w, rq) => {
    const cosine = cos(w);
    const half = cosine.mul(side).subFrom(1).mul(0.5);
    return { zeros: [half, half.mul(2 * side), half], poles: pair(cosine, alphaOfRq(w, rq)) };
  };

const shelf =
  (side: 1 | -1): Design =>
  (w, rs, db) => {
    const a = halfGain(db);
    const [above, below, cosine] = [a.add(1), a.sub(1), cos(w).mul(side)];
    const steepness = a.add(a.divInto(1)).mul(rs.sub(1)).add(2).sqrt();
    const damping = a.sqrt().mul(sin(w)).mul(steepness);
    const terms = (tilt: Float) => {
      const outer = above.add(tilt.mul(cosine));
      return [outer.add(damping), tilt.add(above.mul(cosine)).mul(-2 * side), outer.sub(damping)];
    };
    return { zeros: terms(below.neg()).map((each) => each.mul(a)), poles: terms(below) };
  };

const allPass: Design = (w, rq) => {
  const poles = pair(cos(w), alphaOfRq(w, rq));
  return { zeros: [...poles].reverse(), poles };
};

const bandPass: Design = (w, octaves) => {
  const alpha = alphaOfOctaves(w, octaves);
  return { zeros: [alpha, f64(0), alpha.neg()], poles: pair(cos(w), alpha) };
};

const bandStop: Design = (w, octaves) => {
  const cosine = cos(w);
  return { zeros: pair(cosine, f64(0)), poles: pair(cosine, alphaOfOctaves(w, octaves)) };
};

const peak: Design = (w, rq, db) => {
  const [cosine, alpha, a] = [cos(w), alphaOfRq(w, rq), halfGain(db)];
  return { zeros: pair(cosine, alpha.mul(a)), poles: pair(cosine, alpha.div(a)) };
};

export const BEQ_SUITE = [
  biquad('BLowPass', ['rq'], pass(1)),
  biquad('BHiPass', ['rq'], pass(-1)),
  biquad('BLowShelf', ['rs', 'db'], shelf(1)),
  biquad('BHiShelf', ['rs', 'db'], shelf(-1), { skips: true }),
  biquad('BAllPass', ['rq'], allPass),
  biquad('BBandPass', ['bw'], bandPass, { skips: true }),
  biquad('BBandStop', ['bw'], bandStop, { skips: true }),
  biquad('BPeakEQ', ['rq', 'db'], peak),
];
