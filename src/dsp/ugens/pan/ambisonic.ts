/** First-order ambisonics: encoding to the B-format channels W, X, Y and Z, rotating, and decoding. */
import { type Float, type Unit, cos, f32, i32, sin, ugen } from '../kit.js';
import { QUARTER_CYCLE, glidingGains, sineAt } from './gains.js';

/** Cosine and sine of an angle, of which 1 is so many right angles. */
function direction(angle: Float, rightAngles: number): Float[] {
  const index = i32(angle.mul(rightAngles * QUARTER_CYCLE));
  return [sineAt(index.add(QUARTER_CYCLE)), sineAt(index)];
}

/** The gains of W, X and Y. The azimuth turns clockwise, and Y points left. */
function planarGains(azimuth: Float, gain: Float): Float[] {
  const [ahead, right] = direction(azimuth, 2);
  return [f32(Math.SQRT1_2), ahead, right.neg()].map((share) => share.mul(gain));
}

const encode = (u: Unit, input: Float, gains: Float[]) =>
  u.samples(() => gains.map((gain) => input.mul(gain)));

export const PanB = ugen(
  'PanB',
  { rates: 'ar kr', inputs: ['input', 'azimuth', 'elevation', 'gain'] },
  (u, { input, azimuth, elevation, gain }) => {
    const gains = glidingGains(u, [azimuth, elevation, gain], () => {
      const [w, x, y] = planarGains(azimuth, gain);
      const [across, up] = direction(elevation, 1);
      return [w, x.mul(across), y.mul(across), up.mul(gain)];
    });
    return encode(u, input, gains);
  },
);

export const PanB2 = ugen(
  'PanB2',
  { rates: 'ar kr', inputs: ['input', 'azimuth', 'gain'] },
  (u, { input, azimuth, gain }) =>
    encode(
      u,
      input,
      glidingGains(u, [azimuth, gain], () => planarGains(azimuth, gain)),
    ),
);

/** Two sources opposite each other. */
export const BiPanB2 = ugen(
  'BiPanB2',
  { rates: 'ar kr', inputs: ['inA', 'inB', 'azimuth', 'gain'] },
  (u, { inA, inB, azimuth, gain }) => {
    const [w, x, y] = glidingGains(u, [azimuth, gain], () => planarGains(azimuth, gain));
    return u.samples(() => [inA.add(inB).mul(w), inA.sub(inB).mul(x), inA.sub(inB).mul(y)]);
  },
);

export const Rotate2 = ugen('Rotate2', { rates: 'ar kr', inputs: ['x', 'y', 'pos'] }, (u, { x, y, pos }) => {
  const [cosine, sine] = glidingGains(u, [pos], () => direction(pos, 2));
  return u.samples(() => [cosine.mul(x).add(sine.mul(y)), cosine.mul(y).sub(sine.mul(x))]);
});

/** To a ring of speakers, clockwise. The orientation is read once. */
export const DecodeB2 = ugen(
  'DecodeB2',
  { rates: 'ar kr', inputs: ['w', 'x', 'y', 'orientation'] },
  (u, { w, x, y, orientation }) =>
    Array.from({ length: u.outputCount }, (_, speaker) => {
      const [xGain, yGain] = u.memo([], () => {
        const angle = orientation.sub(speaker).mul((2 * Math.PI) / u.outputCount);
        return [cos(angle).mul(0.5), sin(angle).mul(0.5)];
      });
      return u.samples(() => w.mul(Math.SQRT1_2).add(x.mul(xGain)).add(y.mul(yGain)));
    }),
);
