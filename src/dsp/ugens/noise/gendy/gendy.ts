/** Xenakis's dynamic stochastic synthesis, in which each corner moves as it comes up. */
import {
  type Float,
  type Unit,
  type Var,
  type View,
  f32,
  f64,
  fmod,
  i32,
  type Random,
  withRandom,
  struct,
  ugen,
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
import { mirrored, mirroredLevel, mirroredPace } from './walk.js';

const INPUTS = [...WALK_INPUTS, 'minFreq', 'maxFreq', ...POLYGON_INPUTS] as const;

/** The pace, from 0 to 1, places the side that leads to the corner between the two frequencies. */
const CORNER = { level: 'f32', pace: 'f32' } as const;

function cornerByCorner<S extends typeof CORNER>(
  u: Unit,
  { minFreq, maxFreq }: Settings<'minFreq' | 'maxFreq'>,
  corners: Polygon<S>,
  move: (corner: View<S>, from: Random, levelBeforeLast: Float) => void,
): Float {
  const [phase, speed, index] = [u.state(f64, 1), u.state(f32), u.state(i32)];
  const [from, to] = [u.state(f32), u.state(f32)];
  u.startWith(() => 0);
  const count = corners.count();
  return withRandom(u, (chance) =>
    u.samples(() => {
      when(phase.ge(1), () => {
        phase.set(phase.sub(1));
        index.set(index.add(1));
        when(index.ge(count), () => index.set(index.rem(count)));
        const corner = corners.at(index);
        move(corner, chance, from);
        const { level, pace } = corner as View<typeof CORNER>;
        from.set(to);
        to.set(level);
        speed.set(
          minFreq
            .add(maxFreq.sub(minFreq).mul(pace))
            .mul(1 / u.sampleRate)
            .mul(count),
        );
      });
      const output = along(from, to, phase);
      phase.set(phase.add(speed));
      return output;
    }),
  );
}

export const Gendy1 = ugen('Gendy1', { rates: 'ar kr', inputs: INPUTS }, (u, inputs) => {
  const s = settingsOf(u, inputs);
  const corners = polygon(u, s, struct(CORNER), ({ level, pace }, from) => {
    level.set(from.bipolar());
    pace.set(from.unipolar());
  });
  return cornerByCorner(u, s, corners, ({ level, pace }, from) => {
    level.set(mirroredLevel(level.add(s.ampScale.mul(s.levelStride(from.unipolar())))));
    pace.set(mirroredPace(pace.add(s.durScale.mul(s.timeStride(from.unipolar())))));
  });
});

const DriftingCorner = struct({ ...CORNER, levelDrift: 'f32', paceDrift: 'f32' });

function wander(position: Var<Float>, lowest: number, drift: Var<Float>, push: Float, scale: Float): void {
  drift.set(mirrored(drift.add(push), -1));
  position.set(mirrored(position.add(scale.mul(drift)), lowest));
}

/** Chance moves the strides, which move the corners. For levels it is a Lehmer generator, fed with the wave itself. */
export const Gendy2 = ugen('Gendy2', { rates: 'ar kr', inputs: [...INPUTS, 'a', 'c'] }, (u, inputs) => {
  const s = settingsOf(u, inputs);
  const corners = polygon(u, s, DriftingCorner, (corner, from) => {
    corner.level.set(from.bipolar());
    corner.pace.set(from.unipolar());
    corner.levelDrift.set(from.bipolar());
    corner.paceDrift.set(from.bipolar());
  });
  return cornerByCorner(u, s, corners, (corner, from, levelBeforeLast) => {
    const lehmer = fmod(levelBeforeLast.mul(s.a).add(s.c), 1).abs();
    wander(corner.level, -1, corner.levelDrift, s.levelStride(lehmer), s.ampScale);
    wander(corner.pace, 0, corner.paceDrift, s.timeStride(from.unipolar()), s.durScale);
  });
});
