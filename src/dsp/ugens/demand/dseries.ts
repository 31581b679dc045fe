/** Dseries and Dgeom: arithmetic and geometric series, kept in double precision. */
import { type Float, f32, f64, ugen } from '../kit.js';
import { Length, parameter, stream } from './stream.js';

const series = (name: string, successor: (value: Float, step: Float) => Float) =>
  ugen(name, { rates: 'dr', inputs: ['length', 'start', 'step'] }, (u, inputs) => {
    const length = new Length(u, inputs.length);
    const stepAt = parameter(u, inputs.step);
    const value = u.state(f64);
    stream(
      u,
      (position) => {
        const step = stepAt(position);
        length.take(position, () => value.set(inputs.start.pull(position)));
        const current = f32(value);
        value.set(successor(value, step));
        return current;
      },
      () => length.reset(),
    );
  });

export const Dseries = series('Dseries', (value, step) => value.add(step));
export const Dgeom = series('Dgeom', (value, factor) => value.mul(factor));
