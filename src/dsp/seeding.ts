/** How scsynth turns a seed into the state of a Tausworthe generator (L'Ecuyer's taus88). */

/** Each word is the hashed seed XOR its `mask`; if that is below `least`, the mask itself. */
export const SEED_WORDS = [
  { mask: 1243598713, least: 2 },
  { mask: 3093459404 | 0, least: 8 },
  { mask: 1821928721, least: 16 },
] as const;

/** Thomas Wang's 32-bit integer hash. A round adds the value shifted `up` and XORed with `flip`, then XORs it shifted `down`. */
export const HASH_ROUNDS = [
  { up: 15, flip: -1, down: 10 },
  { up: 3, flip: 0, down: 6 },
  { up: 11, flip: -1, down: 16 },
] as const;

export function hashSeed(seed: number): number {
  let hash = seed | 0;
  for (let i = 0; i < HASH_ROUNDS.length; i++) {
    const { up, flip, down } = HASH_ROUNDS[i];
    hash = (hash + ((hash << up) ^ flip)) | 0;
    hash ^= hash >>> down;
  }
  return hash;
}

/** Seeds the `Generator` at `address`. */
export function seedGenerator(words: Int32Array, address: number, seed: number): void {
  const hash = hashSeed(seed);
  for (let i = 0; i < SEED_WORDS.length; i++) {
    const { mask, least } = SEED_WORDS[i];
    const word = mask ^ hash;
    words[(address >>> 2) + i] = word >= 0 && word < least ? mask : word;
  }
}
