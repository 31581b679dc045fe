import { f32, f64 } from '../kit.js';
import { type Point, chaos } from './chaotic-map.js';

/** As scsynth rounds it. */
const SIXTH = 0.1666666666666667;

/** The Lorenz attractor, integrated by the classic Runge-Kutta method in steps of `h`. */
export const lorenz = chaos('Lorenz', ['L'], {
  parameters: ['s', 'r', 'b', 'h'],
  start: ['xi', 'yi', 'zi'],
  next(point, { s, r, b, h }) {
    const [x, y, z] = point;
    const changeAt = ([dx, dy, dz]: Point): Point => [
      h.mul(s).mul(y.add(dy).sub(x).sub(dx)),
      h.mul(x.add(dx).mul(r.sub(z).sub(dz)).sub(y.add(dy))),
      h.mul(
        x
          .add(dx)
          .mul(y.add(dy))
          .sub(b.mul(z.add(dz))),
      ),
    ];
    const halved = (change: Point) => change.map((it) => it.mul(0.5));
    const k1 = changeAt([f64(0), f64(0), f64(0)]);
    const k2 = changeAt(halved(k1));
    const k3 = changeAt(halved(k2));
    const k4 = changeAt(k3);
    return point.map((it, i) => it.add(k1[i].add(k2[i].add(k3[i]).mul(2)).add(k4[i]).mul(SIXTH)));
  },
  heard: (x) => x.mul(f32(0.04)),
});
