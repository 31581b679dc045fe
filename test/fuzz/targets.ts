import { Random } from '../support/random.js';
import type { Round } from './damage.js';

/** Each names the file of a fuzzer. */
export const TARGETS = ['osc', 'synthdef', 'score', 'sound-files', 'commands'] as const;

/** Runs a round for each seed, and counts the outcomes. A fault's message says how to see it again. */
export async function fuzz(target: string, seeds: Iterable<number>): Promise<Record<string, number>> {
  const round: Round = await (await import(`./${target}.js`)).default();
  const counts: Record<string, number> = {};
  for (const seed of seeds) {
    const outcomes = await round(new Random(seed)).catch((cause) => {
      throw new Error(`${replay(target, seed)} fails`, { cause });
    });
    for (const outcome of outcomes) counts[outcome] = (counts[outcome] ?? 0) + 1;
  }
  return counts;
}

export const replay = (target: string, seed: number) => `npm run fuzz -- ${target} 0 ${seed}`;
