/** Searches for the most voices that fit. */
import type { BlockTimes, Capacity } from './results.js';
import { MOST_VOICES } from './workloads.js';

/** The search ends when it has a count that fits within this factor of one that does not. */
const CLOSE = 1.06;
const FAR = 1.15;
export const USUAL_TRIES = 4;
const MOST_TRIES = 7;

export type Times = Pick<BlockTimes, 'median' | 'percentile99'>;

/** A stall of the machine can make the 99th percentile any size, so it steers the next try only so far. */
const steeringTime = ({ median, percentile99 }: Times) => Math.min(percentile99, 1.3 * median);

/**
 * Starts from the `times` of a known count. `play` gives those of another, or nothing if the server had no room for
 * it. The time grows about linearly with the voices, so each try aims just beyond where that meets the deadline.
 * A count that fails through its slowest blocks alone gets a second try, since one stall can be the cause.
 */
export async function findCapacity(
  known: { voices: number; times: Times },
  deadline: number,
  play: (voices: number) => Promise<Times | undefined>,
): Promise<Capacity> {
  let [fits, fails, atLimit] = [0, MOST_VOICES + 1, true];
  let { voices, times }: { voices: number; times: Times | undefined } = known;
  const tried: { voices: number; time: number }[] = [];
  for (let tries = 0; ; tries++) {
    const fitted = times !== undefined && times.percentile99 <= deadline;
    if (fitted) fits = voices;
    else [fails, atLimit] = [voices, times === undefined];
    if (fails <= Math.max(fits + 1, fits * CLOSE) || (tries >= MOST_TRIES && fits > 0))
      return { voices: fits, atLimit };

    let aim = NaN;
    if (times) {
      const time = steeringTime(times);
      // Between close counts, noise would pass for slope.
      const other = tried.findLast((it) => Math.max(voices / it.voices, it.voices / voices) > FAR);
      const slope = other ? (time - other.time) / (voices - other.voices) : time / voices;
      tried.push({ voices, time });
      aim = (voices + (deadline - time) / slope) * CLOSE ** (fitted ? 0.45 : -0.45);
    }
    const isOpen = fails > MOST_VOICES;
    const between = isOpen ? 2 * fits : fits === 0 ? fails / 2 : Math.sqrt(Math.max(fits, fails / 2) * fails);
    const isInside =
      aim > fits * CLOSE ** 0.4 && (isOpen || (aim < fails / CLOSE ** 0.4 && tries < MOST_TRIES));
    voices = Math.max(fits + 1, Math.min(Math.round(isInside ? aim : between), fails - 1));
    times = await play(voices);
    if (times && times.percentile99 > deadline && steeringTime(times) <= deadline) times = await play(voices);
  }
}
