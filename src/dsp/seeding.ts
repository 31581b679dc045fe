/** How scsynth turns a seed into the state of a Tausworthe generator (L'Ecuyer's taus88). */

/** Each word is the hashed seed XOR its `mask`; if that is below `least`, the mask itself. */
export const SEED_WORDS = [
  { mask: 1243598713, least: 2 },
  { mask: 3093459404 | 0, least: 8 },
  { mask: 1821928721, least: 16 },
] as const;

/** Thomas Wang's 32-bit integer hash. */
export function hashSeed(seed: number): number {
  let hash = (seed + ~(seed << 15)) | 0;
  hash ^= hash >>> 10;
  hash = (hash + (hash << 3)) | 0;
  hash ^= hash >>> 6;
  hash = (hash + ~(hash << 11)) | 0;
  return hash ^ (hash >>> 16);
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
