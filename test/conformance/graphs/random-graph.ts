import { Random } from '../../support/random.js';
import { float, type Case, type Signal } from '../index.js';
import { TABLE, THEMES, type Move } from './moves.js';
import { at, Patch } from './patch.js';

const SPECIALITIES = Object.keys(THEMES) as (keyof typeof THEMES)[];

/** A graph that leans to one theme. Every tenth has hundreds of units. Given `inner`, it lists and returns all its signals. */
export function randomGraph(seed: number, inner?: Signal[]): Case {
  const moves = seed % 10 === 9 ? 100 : 6 + (seed % 17);
  const speciality = SPECIALITIES[seed % SPECIALITIES.length];
  // Seeded synths keep their order, so only the others share vectors.
  const seeded = speciality === 'noise' || seed % 4 === 0;
  const themes = [...SPECIALITIES, 'arithmetic', 'voices', ...Array(6).fill(speciality)].filter(
    (theme) => seeded || theme !== 'noise',
  );
  return {
    name: `graph ${seed}, mostly ${speciality}`,
    seed: seeded ? seed : undefined,
    blockSize: new Random(-seed).pick([64, 64, 64, 64, 32, 128]),
    buffers: { table: TABLE, wave: TABLE },
    commands: ({ node }) => [
      [0.011, ['/n_set', node, 'knob', float(-0.6)]],
      [0.03, ['/n_set', node, 'knob', float(0.9), 'button', 1]],
    ],
    signals(scope) {
      const p = new Patch(seed, scope, seeded);
      const loops = (['ar', 'kr'] as const).filter(() => p.random.chance(0.3));
      for (const rate of loops) at[rate].multi(2, 'LocalIn', 0).forEach((it) => p.add(it));
      for (let move = 0; move < moves; move++) {
        const grow = p.random.pick<Move>(THEMES[p.random.pick(themes)]);
        for (const signal of [grow(p, p.rate())].flat()) {
          p.add(signal);
          inner?.push(signal);
        }
      }
      const outputs = p.outputs();
      for (const rate of loops)
        at[rate](
          'LocalOut',
          [0, 1].map(() => p.signal(rate).distort().mul(0.3)),
        );
      return [inner ?? [], outputs];
    },
  };
}
