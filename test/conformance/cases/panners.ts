import { ar, everyRate, sound, sweep, type Family } from '../index.js';

const [pos, level] = [sweep(-1.2, 1.2), sweep(0, 2)];
const angle = sweep(-1.5, 2.5);
/** For inputs that are only ever read once per block, where mixing their rates would show nothing new. */
const slow = (low: number, high: number) => sweep(low, high).only('const', 'kr');

export default [
  everyRate('Pan2', { in: sound(), pos, level }, { outputs: 2 }),
  everyRate('LinPan2', { in: sound(), pos, level }, { outputs: 2 }),
  everyRate('Balance2', { left: sound(), right: sound(), pos, level }, { outputs: 2 }),
  everyRate('XFade2', { inA: sound(), inB: sound(), pan: pos, level }),
  everyRate('LinXFade2', { inA: sound(), inB: sound(), pan: pos }),
  everyRate(
    'Pan4',
    { in: sound(), x: sweep(-2, 1.5), y: slow(-1.4, 1.9), level: slow(0, 2) },
    { outputs: 4 },
  ),
  everyRate(
    'PanAz',
    { in: sound(), pos: angle, level: slow(0, 2), width: slow(1, 4), orientation: 0.5 },
    { outputs: 5 },
  ),
  everyRate(
    'PanB',
    { in: sound(), azimuth: angle, elevation: slow(-1, 1), gain: slow(0, 2) },
    { outputs: 4 },
  ),
  everyRate('PanB2', { in: sound(), azimuth: angle, gain: slow(0, 2) }, { outputs: 3 }),
  everyRate('BiPanB2', { inA: sound(), inB: sound(), azimuth: angle, gain: slow(0, 2) }, { outputs: 3 }),
  everyRate('Rotate2', { x: sound(), y: sound(), pos: angle }, { outputs: 2 }),
  everyRate(
    'DecodeB2',
    { w: sound(), x: sound(), y: sweep(-1, 1).only('own'), orientation: slow(0, 1) },
    { outputs: 5, firstSample: false },
  ),
  {
    name: 'Pan2 hard left and right, and Pan4 in and beyond its corners',
    signals: ({ sound }) => [
      ...[-1, 1].map((side) => ar.multi(2, 'Pan2', sound(), side, 1)),
      ...[
        [1, 1],
        [2, 2],
        [2, -2],
        [-2, 2],
        [-2, -2],
      ].map((corner) => ar.multi(4, 'Pan4', sound(), corner, 1)),
    ],
  },
  {
    name: 'PanAz on two speakers, and wider than its ring',
    signals: ({ sound, sweep }) => [
      ar.multi(2, 'PanAz', sound(), sweep('kr', -1, 1), 1, 2, sweep('kr', 0, 1)),
      ar.multi(3, 'PanAz', sound(), sweep('ar', -1, 1), 1, 5, 0),
    ],
  },
] satisfies Family;
