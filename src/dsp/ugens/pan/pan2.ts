/** Two channels and a position between them: panning, balancing and crossfading. */
import { type Float, type Input, type Unit, f32, i32, sineOf, ugen } from '../kit.js';

/** The gains of the left and the right side, for a position from -1 to 1. */
type PanLaw = (position: Float) => [Float, Float];

const QUARTER_CYCLE = 2048;

/** The position moves in steps, since scsynth looks the gains up in its sine table. */
const equalPower: PanLaw = (position) => {
  const step = i32(
    position
      .mul(QUARTER_CYCLE / 2)
      .add(QUARTER_CYCLE / 2)
      .add(0.5),
  ).clip(0, QUARTER_CYCLE);
  return [sineOf(step.subFrom(QUARTER_CYCLE).shl(16)), sineOf(step.shl(16))];
};

/** The two gains, to be read in a step. With a control-rate position, it is they that move in a line. */
function gainsOf(u: Unit, law: PanLaw, position: Input, level: Float): () => Float[] {
  if (position.isAudio) {
    const volume = u.ramp(level.get());
    return () => law(position).map((gain) => gain.mul(volume));
  }
  const gains = u.memo([position, level], () => law(position).map((gain) => gain.mul(level)));
  const ramps = gains.map((gain) => u.ramp(gain));
  return () => ramps;
}

export const Pan2 = ugen(
  'Pan2',
  { rates: 'ar kr', inputs: ['input', 'pos', 'level'] },
  (u, { input, pos, level }) => {
    const gains = gainsOf(u, equalPower, pos, level);
    return u.samples(() => gains().map((gain) => input.mul(gain)));
  },
);
