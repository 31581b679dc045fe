/** Two sides and a position between them: panning, balancing and crossfading. */
import { type Float, type Input, type Unit, ugen } from '../kit.js';
import { equalPower, glide, glidingGains } from './gains.js';

/** The gains of the left and the right side, for a position from -1 to 1. */
type PanLaw = (position: Float) => Float[];

const rightShare = (position: Float) => position.mul(0.5).add(0.5);
const equalSum: PanLaw = (position) => [rightShare(position).subFrom(1), rightShare(position)];

/** In a step, the result gives each side's signal times its gain. */
function weigh(u: Unit, law: PanLaw, sides: Float[], position: Input, level: Input): () => Float[] {
  const scaled = (by: Float) => law(position).map((gain) => gain.mul(by));
  const applied = (gains: Float[]) => sides.map((side, i) => side.mul(gains[i]));
  if (position.isAudio) {
    const volume = glide(u, level);
    return () => applied(scaled(volume));
  }
  const gains = glidingGains(u, [position, level], () => scaled(level));
  return () => applied(gains);
}

const panner = (name: string, law: PanLaw) =>
  ugen(name, { rates: 'ar kr', inputs: ['input', 'pos', 'level'] }, (u, { input, pos, level }) =>
    u.samples(weigh(u, law, [input, input], pos, level)),
  );

export const Pan2 = panner('Pan2', equalPower);
export const LinPan2 = panner('LinPan2', equalSum);

export const Balance2 = ugen(
  'Balance2',
  { rates: 'ar kr', inputs: ['left', 'right', 'pos', 'level'] },
  (u, { left, right, pos, level }) => u.samples(weigh(u, equalPower, [left, right], pos, level)),
);

export const XFade2 = ugen(
  'XFade2',
  { rates: 'ar kr', inputs: ['inA', 'inB', 'pan', 'level'] },
  (u, { inA, inB, pan, level }) => {
    const weighed = weigh(u, equalPower, [inA, inB], pan, level);
    return u.samples(() => weighed().reduce((a, b) => a.add(b)));
  },
);

export const LinXFade2 = ugen(
  'LinXFade2',
  { rates: 'ar kr', inputs: ['inA', 'inB', 'pan'] },
  (u, { inA, inB, pan }) => {
    const share = () => rightShare(pan.clip(-1, 1));
    const gliding = pan.isAudio ? undefined : glide(u, share());
    return u.samples(() => inA.add((gliding ?? share()).mul(inB.sub(inA))));
  },
);
