import { Generator } from '../../../memory/records.js';
import { target } from '../../../memory/target.js';
import { synthOf } from '../../runtime/context.js';
import { SEED_WORDS } from '../../seeding.js';
import { wordsAt } from '../../vocabulary/taus88.js';
import { Trigger, f32, generatorOf, i32, procedure, select, truncated, ugen, when } from '../kit.js';
import { hash } from './hash.js';

const reseed = procedure('reseed', [i32, i32], (frame, seed) => {
  const [words, hashed] = [wordsAt(generatorOf(frame)), hash(seed)];
  SEED_WORDS.forEach(({ mask, least }, i) =>
    words[i].set(select(hashed.xor(mask).below(least), mask, hashed.xor(mask))),
  );
});

/** Seeds the synth's generator at each trigger. The seed may be a demand stream. */
export const RandSeed = ugen(
  'RandSeed',
  { rates: 'ar kr ir', inputs: ['trig', 'seed'], ordered: true },
  (u, { trig, seed }) => {
    u.uses('random', 'write');
    new Trigger(u, trig).forEach(() => reseed(u.frame, truncated(seed.pull(u.length))));
  },
);

/** Chooses which of the server's generators the synth draws from. */
export const RandID = ugen('RandID', { rates: 'kr ir', inputs: ['id'], ordered: true }, (u, { id }) => {
  const { map, config } = target();
  u.uses('random', 'write');
  const previous = u.state(f32, -1);
  when(id.ne(previous).and(i32(id).below(config.generators)), () =>
    synthOf(u.frame).generator.set(i32(id).mul(Generator.bytes).add(map.generators)),
  );
  previous.set(id);
});
