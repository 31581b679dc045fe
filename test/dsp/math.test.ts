// The generated code of src/dsp/math against JavaScript's own functions.
import t from 'tap';
import * as math from '../../src/dsp/math/index.js';
import { type Float, f32, f64 } from '../../src/wasm/index.js';
import { record } from '../../src/wasm/recorder.js';
import { Random } from '../support/random.js';

/** A function of a constant is folded, with the roundings that it has at run time. */
function worstError(
  kind: typeof f32,
  ours: (x: Float) => Float,
  exact: (x: number) => number,
  [low, high]: number[],
  floor = 0,
) {
  const random = new Random(1);
  let worst = 0;
  for (let i = 0; i < 400; i++) {
    const x = Math.fround(random.float(low, high) * (i % 4 === 0 && low < 0 ? 1e-4 : 1));
    record(() => {
      const error = Math.abs((ours(kind(x)).constant ?? NaN) - exact(x));
      worst = Math.max(worst, error / Math.max(floor, Math.abs(exact(x))));
    });
  }
  return worst;
}

const DOMAINS = {
  exp: [-8, 8],
  log: [0, 5000],
  log2: [0, 3],
  log10: [0, 3],
  sin: [-3000, 3000],
  cos: [-3000, 3000],
  tan: [-1.3, 1.3],
  tanh: [-25, 25],
  sinh: [-3, 3],
  cosh: [-3, 3],
  asin: [-1, 1],
  acos: [-1, 1],
  atan: [-6, 6],
};

for (const [name, domain] of Object.entries(DOMAINS)) {
  // Near their zeros, these are good only against full scale.
  const floor = /^(sin|cos)$/.test(name) ? 1 : 0;
  t.ok(worstError(f64, math[name], Math[name], domain, floor) < 1e-14, name);
  if (name in math.fast)
    t.ok(worstError(f32, math.fast[name], Math[name], domain, floor) < 1e-6, `fast ${name}`);
}

for (const x of [-2, -0, 0.5, Infinity]) {
  t.ok(
    worstError(
      f64,
      (y) => math.atan2(y, x).add(9),
      (y) => Math.atan2(y, x) + 9,
      [-4, 4],
    ) < 1e-14,
    `atan2 against ${x}`,
  );
}
t.equal(
  worstError(
    f32,
    (x) => math.fmod(x, 0.75),
    (x) => x % 0.75,
    [-900, 900],
    1,
  ),
  0,
  'fmod',
);
