/** Keeping a signal within bounds, and telling whether it is. */
import { type Float, f32, fmod, fold, ugen, wrap } from '../kit.js';
import { smooth } from './operator.js';

const bounding = (name: string, bound: (x: Float, low: Float, high: Float) => Float) =>
  ugen(name, { rates: 'ar kr ir', inputs: ['input', 'lo', 'hi'] }, (u, { input, lo, hi }) =>
    u.samples(() => bound(input, smooth(u, lo), smooth(u, hi))),
  );

export const Clip = bounding('Clip', (x, low, high) => x.clip(low, high));
export const Fold = bounding('Fold', fold);
export const Wrap = bounding('Wrap', wrap);

/** The bounds are read once per block. */
export const InRange = ugen(
  'InRange',
  { rates: 'ar kr ir', inputs: ['input', 'lo', 'hi'] },
  (u, { input, lo, hi }) => {
    const [low, high] = [lo.get(), hi.get()];
    return u.samples(() => f32(input.ge(low).and(input.le(high))));
  },
);

export const InRect = ugen(
  'InRect',
  { rates: 'ar kr', inputs: ['x', 'y', 'left', 'top', 'right', 'bottom'] },
  (u, { x, y }) => {
    const [left, top, right, bottom] = u.inputs.slice(2).map((edge) => edge.get());
    return u.samples(() => f32(x.ge(left).and(x.le(right)).and(y.ge(top)).and(y.le(bottom))));
  },
);

/** The distance between two points on a ring whose length is `mod`. */
export const ModDif = ugen('ModDif', { rates: 'ar kr ir', inputs: ['x', 'y', 'mod'] }, (u, { x, y, mod }) =>
  u.samples(() => {
    const ring = smooth(u, mod);
    const half = ring.mul(0.5);
    return half.sub(
      fmod(x.sub(smooth(u, y)).abs(), ring)
        .sub(half)
        .abs(),
    );
  }),
);
