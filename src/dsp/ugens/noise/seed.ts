import { Generator } from '../../../memory/records.js';
import { target } from '../../../memory/target.js';
import { synthOf } from '../../runtime/context.js';
import { SEED_WORDS } from '../../seeding.js';
import { type Int, f32, i32, random, select, ugen, when } from '../kit.js';

/** Thomas Wang's 32-bit integer hash. */
export function hash(key: Int): Int {
  const a = key.add(key.shl(15).xor(-1));
  const b = a.xor(a.shrUnsigned(10));
  const c = b.add(b.shl(3));
  const d = c.xor(c.shrUnsigned(6));
  const e = d.add(d.shl(11).xor(-1));
  return e.xor(e.shrUnsigned(16));
}

export const RandSeed = ugen(
  'RandSeed',
  { rates: 'ar kr ir', inputs: ['trig', 'seed'], ordered: true },
  (u, { trig, seed }) => {
    const previous = u.state(f32);
    const { words } = random(u);
    const firstSeed = seed.get();
    u.samples(() => {
      when(trig.gt(0).and(previous.le(0)), () => {
        const hashed = hash(i32(firstSeed));
        SEED_WORDS.forEach(({ mask, least }, i) =>
          words[i].set(select(hashed.xor(mask).below(least), mask, hashed.xor(mask))),
        );
      });
      previous.set(trig);
    });
  },
);

export const RandID = ugen('RandID', { rates: 'kr ir', inputs: ['id'], ordered: true }, (u, { id }) => {
  const { map, config } = target();
  u.uses('random', 'write');
  const previous = u.state(f32, -1);
  when(id.ne(previous).and(i32(id).below(config.generators)), () =>
    synthOf(u.frame).generator.set(i32(id).mul(Generator.bytes).add(map.generators)),
  );
  previous.set(id);
});
