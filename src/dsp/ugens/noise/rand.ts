/** Random numbers in a range, drawn when the synth starts. */
import { f32, i32, random, repeat, select, truncated, ugen, variable } from '../kit.js';
import { type Distribution, between, exponential, uniform, whole } from './distributions.js';

const once = (name: string, draw: Distribution) =>
  ugen(name, { rates: 'ir', inputs: ['low', 'high'] }, (u, { low, high }) => draw(random(u), low, high));

export const Rand = once('Rand', uniform);
export const ExpRand = once('ExpRand', exponential);
export const IRand = once('IRand', whole);

/** The lesser of two draws, or the greater. */
export const LinRand = ugen(
  'LinRand',
  { rates: 'ir', inputs: ['low', 'high', 'greater'] },
  (u, { low, high, greater }) => {
    const [a, b] = [random(u).unipolar(), random(u).unipolar()];
    return between(select(truncated(greater).gt(0), a.max(b), a.min(b)), low, high);
  },
);

/** The mean of so many draws lies within 0.5 % of the middle. More would only stall the audio thread. */
const MOST_DRAWS = 65536;

/** The mean of `n` draws. */
export const NRand = ugen('NRand', { rates: 'ir', inputs: ['low', 'high', 'n'] }, (u, { low, high, n }) => {
  const [count, sum] = [i32(n).min(MOST_DRAWS), variable(f32)];
  repeat(count, () => sum.set(sum.add(random(u).unipolar())));
  return between(sum.div(count), low, high);
});
