/** The Hénon map, `x₂ = 1 - a x₁² + b x₀`. If it escapes, it rests until an input changes. */
import { type Float, type FloatLike, bool, f64, ugen, when } from '../kit.js';
import { type Letter, Trail, anyChanged } from './trail.js';

const ESCAPE = 1.5;

/** Where scsynth sets the trail, newest value first. */
type Course = (
  x0: Float,
  x1: Float,
  trail: readonly Float[],
) => { start: Float[]; rest: FloatLike[]; resume: Float[] };

const COURSES: Record<Letter, Course> = {
  N: (x0, x1) => ({ start: [x0, x1], rest: [x1, x0], resume: [x0, x0] }),
  L: (x0, x1) => ({ start: [x0, x1], rest: [0, 0], resume: [x0, x0] }),
  C: (x0, x1, trail) => ({ start: [x1, x0, x1, x1], rest: [1, 0, 0, 0], resume: [x1, x0, x0, trail[2]] }),
};

export const henon = (['N', 'L', 'C'] as const).map((letter) =>
  ugen(
    `Henon${letter}`,
    { rates: 'ar', inputs: ['freq', 'a', 'b', 'x0', 'x1'] },
    (u, { freq, a, b, x0, x1 }) => {
      const course = (values: readonly Float[]) => COURSES[letter](x0.get(), x1.get(), values);
      // The map itself needs two values, and HenonN plays the older.
      const trail = new Trail(u, letter === 'N' ? 'L' : letter, (age) => course([]).start[age]);
      const [newer, older] = trail.values;
      const { rest, resume } = course(trail.values);
      const [bend, inertia, escaped] = [f64(a), f64(b), u.state(bool)];
      when(anyChanged(u, [a, b, x0, x1]).and(escaped), () => {
        trail.set(resume);
        escaped.set(false);
      });
      const iterate = () => {
        trail.push(bend.mul(newer).mul(newer).subFrom(1).add(inertia.mul(older)));
        escaped.set(escaped.or(newer.abs().gt(ESCAPE)));
        when(escaped, () => trail.set(rest));
      };
      return trail.play(freq, iterate, letter === 'N' ? () => older : undefined);
    },
  ),
);
