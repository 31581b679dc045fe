// The compiler's shortcuts: cheaper sines where their error is forgiven, and work skipped while a synth rests.
import { ar, controls, float, kr, lagControls, trigControls, type Family } from '../index.js';

const PITCHES = [20, 61.7, 375, 880.3, 2093, 3000, 4186, 5900, 6100, 11000, -440];

/** As sclang's VarLag. */
function slide(value, seconds: number, shape = 1) {
  const changed = kr('Impulse', 0, 0).add(kr('HPZ1', value).abs().gt(0));
  return kr('EnvGen', changed, 1, 0, 1, 0, value, 1, -99, -99, value, seconds, shape, -3);
}

export default [
  ...Object.entries({ SinOsc: [1], Saw: [], Pulse: [0.3], Blip: [12] }).flatMap(([name, rest]) =>
    [32, 64, 512].map((blockSize) => ({
      name: `${name} at steady and wavering pitches, in blocks of ${blockSize}`,
      seconds: 0.25,
      blockSize,
      signals() {
        const waver = kr('SinOsc', 5, 0).madd(0.03, 1);
        return [
          PITCHES.map((pitch) => ar(name, pitch, ...rest)),
          PITCHES.slice(1, 5).map((pitch) => ar(name, waver.mul(pitch), ...rest.map((it) => waver.mul(it)))),
        ];
      },
    })),
  ),
  {
    name: 'SinOsc modulating phases in series, also beyond 8π',
    seconds: 0.3,
    signals: () =>
      [0.5, 3, 40].map((depth) =>
        ar('SinOsc', 220, ar('SinOsc', 441, ar('SinOsc', 663, 0).mul(0.5)).mul(depth)),
      ),
  },
  {
    name: 'SinOsc at its exact zeros, into thresholds',
    signals: () => [ar('SinOsc', 375, 0).gt(0), ar('PulseCount', ar('SinOsc', 750, 0), 0)],
  },
  {
    name: 'Controls that change after a rest, by every means',
    seconds: 0.4,
    commands: ({ node, bus }) => [
      [0.03, ['/n_set', node, 'note', float(72)]],
      [0.09, ['/n_set', node, 'level', float(0)]],
      [0.15, ['/n_set', node, 'level', float(0.7), 'lagged', float(900)]],
      [0.2, ['/c_set', bus, float(50)], ['/n_map', node, 'note', bus]],
      [0.25, ['/c_set', bus, float(66)]],
      [0.3, ['/n_map', node, 'note', -1], ['/n_set', node, 'hit', float(1)]],
      [0.35, ['/n_set', node, 'pan', float(-0.5)]],
    ],
    signals() {
      const { note, level, pan } = controls({ note: 60, level: 0.5, pan: 0.2 });
      const { lagged } = lagControls({ lagged: 2000 }, 0.002);
      const { hit } = trigControls({ hit: 0 });
      const [pitch, volume] = [slide(note, 0.02), slide(level, 0.01, 5)];
      const tone = ar('RLPF', ar('Saw', pitch.midicps()), kr('Lag', lagged, 0.003), 0.5).mul(volume);
      const sides = ar.multi(2, 'Pan2', tone, slide(pan, 0.005, 8), 1);
      return [pitch, kr('Done', volume), kr('LPZ2', pan), kr('Latch', note, hit), sides];
    },
  },
] satisfies Family;
