import { HASH_ROUNDS } from '../../seeding.js';
import type { Int } from '../kit.js';

/** `hashSeed`, in generated code. */
export const hash = (key: Int): Int =>
  HASH_ROUNDS.reduce((value, { up, flip, down }) => {
    const sum = value.add(value.shl(up).xor(flip));
    return sum.xor(sum.shrUnsigned(down));
  }, key);
