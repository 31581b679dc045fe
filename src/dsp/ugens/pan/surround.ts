/** Panning across a square of four speakers, and round a ring of any number. */
import { type Float, f32, i32, select, ugen } from '../kit.js';
import { QUARTER_CYCLE, equalPower, glidingGains, sineAt } from './gains.js';

/** Left front, right front, left back, right back. */
export const Pan4 = ugen(
  'Pan4',
  { rates: 'ar kr', inputs: ['input', 'x', 'y', 'level'] },
  (u, { input, x, y, level }) => {
    const gains = glidingGains(u, [x, y, level], () => {
      // A point outside moves in towards the centre. From the diagonals on the right, scsynth overshoots to the far corner.
      const reach = x.abs().max(y.abs()).max(1);
      const scale = select(x.gt(1).and(x.eq(y.abs())), reach.neg(), reach);
      const [back, front] = equalPower(y.div(scale));
      const sides = equalPower(x.div(scale));
      return [front, back].flatMap((row) => sides.map((side) => side.mul(row.mul(level))));
    });
    return u.samples(() => gains.map((gain) => input.mul(gain)));
  },
);

/** Half a cycle of a sine, `width` speakers wide, moves once round the ring as `pos` goes from -1 to 1. */
export const PanAz = ugen(
  'PanAz',
  { rates: 'ar kr', inputs: ['input', 'pos', 'level', 'width', 'orientation'] },
  (u, { input, pos, ...controls }) => {
    const speakers = Array.from({ length: u.outputCount }, (_, speaker) => speaker);
    const [level, width, orientation] = [controls.level, controls.width, controls.orientation].map((it) =>
      it.get(),
    );
    const perWidth = width.divInto(1);
    const ring = perWidth.mul(speakers.length);
    const perRing = ring.divInto(1);
    const edge = () =>
      pos
        .mul(0.5 * speakers.length)
        .add(width.mul(0.5))
        .add(orientation);
    const gainOf = (speaker: number): Float => {
      const distance = edge().sub(speaker).mul(perWidth);
      const phase = distance.sub(ring.mul(perRing.mul(distance).floor()));
      return select(phase.gt(1), f32(0), level.mul(sineAt(i32(phase.mul(2 * QUARTER_CYCLE)))));
    };
    const gains = pos.isAudio
      ? undefined
      : glidingGains(u, [pos, ...Object.values(controls)], () => speakers.map(gainOf));
    if (!pos.isAudio) u.startWith(() => 0);
    return speakers.map((speaker) => u.samples(() => input.mul(gains?.[speaker] ?? gainOf(speaker))));
  },
);
