/** Dynamic stochastic synthesis at an exact frequency: all corners move at once, and share out a period. */
import {
  type Int,
  type Unit,
  f32,
  f64,
  i32,
  withRandom,
  repeat,
  struct,
  ugen,
  variable,
  when,
} from '../../kit.js';
import {
  POLYGON_INPUTS,
  type Polygon,
  type Settings,
  WALK_INPUTS,
  along,
  polygon,
  settingsOf,
} from './polygon.js';
import { mirrored } from './walk.js';

/** The first two wander. The others list the sides of this period, with their shares of it. */
const CORNER = { level: 'f32', duration: 'f32', sideLevel: 'f32', sideShare: 'f32' } as const;
const SHORTEST_DURATION = 0.01;

/** Moves the corners and lists the sides that are long enough, then a last one at rest. Gives that one's index. */
function planPeriod(u: Unit, s: Settings, corners: Polygon<typeof CORNER>): Int {
  const [count, total, sides] = [corners.count(), variable(f32), variable(i32)];
  withRandom(u, (from) =>
    repeat(count, (index) => {
      const { level, duration } = corners.at(index);
      when(
        index.gt(0),
        () => level.set(mirrored(level.add(s.ampScale.mul(s.levelStride(from.unipolar()))), -1)),
        () => level.set(0),
      );
      duration.set(mirrored(duration.add(s.durScale.mul(s.timeStride(from.unipolar()))), SHORTEST_DURATION));
      total.set(total.add(duration));
    }),
  );
  const scale = total.divInto(1);
  repeat(count, (index) => {
    const [{ level, duration }, { sideLevel, sideShare }] = [corners.at(index), corners.at(sides)];
    sideLevel.set(level);
    sideShare.set(duration.mul(scale));
    sides.set(sides.add(i32(sideShare.ge(1 / u.sampleRate))));
  });
  corners.at(sides).sideLevel.set(0);
  corners.at(sides).sideShare.set(2);
  return sides.get();
}

export const Gendy3 = ugen(
  'Gendy3',
  { rates: 'ar kr', inputs: [...WALK_INPUTS, 'freq', ...POLYGON_INPUTS] },
  (u, inputs) => {
    const s = settingsOf(u, inputs);
    const corners = polygon(u, s, struct(CORNER), (corner, from) => {
      corner.level.set(from.bipolar());
      corner.duration.set(from.unipolar());
      corner.sideLevel.set(from.bipolar());
    });
    const [phase, speed, side, lastSide] = [u.state(f64, 1), u.state(f32), u.state(i32), u.state(i32)];
    const [from, to] = [u.state(f32), u.state(f32)];
    const [begins, ends, steepness] = [u.state(f64), u.state(f64), u.state(f64)];
    u.startWith(() => 0);
    return u.samples(() => {
      when(phase.ge(1), () => {
        phase.set(phase.sub(1));
        speed.set(s.freq.mul(1 / u.sampleRate));
        lastSide.set(planPeriod(u, s, corners));
        side.set(0);
        ends.set(0);
        to.set(corners.at(side).sideLevel);
      });
      // As in scsynth, at most one side begins per sample, and its steepness is a whole number. Both cause spikes.
      when(phase.ge(ends), () => {
        begins.set(ends);
        ends.set(begins.add(corners.at(side).sideShare));
        steepness.set(ends.sub(begins).divInto(1).trunc());
        side.set(side.add(1).min(lastSide));
        from.set(to);
        to.set(corners.at(side).sideLevel);
      });
      const output = along(from, to, f32(phase.sub(begins).mul(steepness)));
      phase.set(phase.add(speed));
      return output;
    });
  },
);
