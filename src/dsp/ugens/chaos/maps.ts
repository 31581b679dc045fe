/** Generators that iterate a chaotic map. */
import { type Float, f32, f64, mod, select, sin, truncated } from '../kit.js';
import { chaos } from './chaotic-map.js';
import { setAll } from './trail.js';

const TURN = 2 * Math.PI;

/** As in scsynth, an angle more than a turn below zero stays negative. */
function withinTurn(angle: Float): Float {
  const near = select(angle.ge(TURN), angle.sub(TURN), select(angle.lt(0), angle.add(TURN), angle));
  const far = near.sub(f64(truncated(near.mul(1 / TURN))).mul(TURN));
  return select(near.ge(0).and(near.lt(TURN)), near, far);
}

/** `x = a x² + b x + c`. */
export const quadratic = chaos('Quad', ['N', 'L', 'C'], {
  parameters: ['a', 'b', 'c'],
  start: ['xi'],
  next: ([x], { a, b, c }) => [a.mul(x).mul(x).add(b.mul(x)).add(c)],
});

/** `x = a - b √|x|`. */
export const cusp = chaos('Cusp', ['N', 'L'], {
  parameters: ['a', 'b'],
  start: ['xi'],
  next: ([x], { a, b }) => [a.sub(b.mul(x.abs().sqrt()))],
});

export const gingerbreadMan = chaos('Gbman', ['N', 'L'], {
  parameters: [],
  start: ['xi', 'yi'],
  restarts: false,
  next: ([x, y]) => [y.subFrom(1).add(x.abs()), x],
  before: ([, y]) => y,
});

/** Clifford Pickover's attractor. */
export const latoocarfian = chaos('Latoocarfian', ['N', 'L', 'C'], {
  parameters: ['a', 'b', 'c', 'd'],
  start: ['xi', 'yi'],
  next: ([x, y], { a, b, c, d }) => [
    sin(y.mul(b)).add(c.mul(sin(x.mul(b)))),
    sin(x.mul(a)).add(d.mul(sin(y.mul(a)))),
  ],
});

const modulus = (m: Float) => m.max(f32(0.001));

/** A linear congruential generator, `x = (a x + c) mod m`. */
export const linearCongruential = chaos('LinCong', ['N', 'L', 'C'], {
  parameters: ['a', 'c', 'm'],
  start: ['xi'],
  restarts: false,
  next: ([x], { a, c, m }) => [mod(x.mul(a).add(c), modulus(m))],
  heard: (x, { m }) => x.mul(modulus(m).divInto(2)).sub(1),
  before: ([x]) => x,
});

/** Chirikov's kicked rotor. */
export const standard = chaos('Standard', ['N', 'L'], {
  parameters: ['k'],
  start: ['xi', 'yi'],
  next([x, y], { k }) {
    const momentum = withinTurn(y.add(k.mul(sin(x))));
    return [withinTurn(x.add(momentum)), momentum];
  },
  heard: (x) => x.sub(Math.PI).mul(1 / Math.PI),
  // It is heard only in the next block, or at the next iteration.
  ownRestart: { N: (start, point) => setAll(point, start) },
});

/** A sine with feedback, whose phase is linear congruential. */
export const feedbackSine = chaos('FBSine', ['N', 'L', 'C'], {
  parameters: ['im', 'fb', 'a', 'c'],
  start: ['xi', 'yi'],
  next: ([x, y], { im, fb, a, c }) => [sin(im.mul(y).add(fb.mul(x))), withinTurn(a.mul(y).add(c))],
  // The phase runs on.
  ownRestart: { C: ([x], _, trail) => trail.set([x, x, ...trail.values.slice(1)]) },
  splineStartsSilent: true,
});
