/**
 * Convolution in the time domain, into a ring as long as the kernel. scsynth never clears what it has played
 * from the ring, so each response repeats for ever. That is kept.
 */
import {
  floats,
  i32,
  procedure,
  repeat,
  repeatInVectors,
  rising,
  select,
  silentFloats,
  ugen,
  when,
} from '../../kit.js';
import { copyKernel, kernelLength } from './convolver.js';

const LONGEST_KERNEL = 2 ** 20;

/** (ring, kernel, length, position, samples, count): adds each sample's response, from its own place on. */
const addResponses = procedure(
  'addResponses',
  [i32, i32, i32, i32, i32, i32],
  (sums, taps, length, position, samples, count) => {
    const [ring, kernel] = [floats(sums), floats(taps)];
    repeat(count, (n) => {
      const [sample, start] = [floats(samples).at(n).get(), position.add(n).rem(length)];
      const ahead = length.sub(start);
      for (const [to, from, span] of [
        [ring.from(start), kernel, ahead],
        [ring, kernel.from(ahead), start],
      ] as const)
        repeatInVectors(span, (i) => to.at(i).set(to.at(i).add(from.at(i).mul(sample))));
    });
  },
);

export const Convolution3 = ugen(
  'Convolution3',
  { rates: 'ar kr', inputs: ['input', 'kernel', 'trigger', 'framesize'] },
  (u, { input, kernel, trigger, framesize }) => {
    u.locksBuffers('read', false);
    const length = u.state(i32, () => kernelLength(u, framesize, kernel).clip(1, LONGEST_KERNEL));
    // At control rate scsynth plays one value past the ring's end in each round. Here that is a zero.
    const period = length.add(u.rate === 'audio' ? 0 : 1);
    const [taps, ring] = [silentFloats(u, length), silentFloats(u, period)];
    const position = u.state(i32);
    const load = () => copyKernel(u.frame, taps.address, length, kernel);
    u.onStart(load);
    u.startWith(() => input);
    u.costs(200 * u.blockSize);

    when(rising(u, trigger)(), load);
    addResponses(ring.address, taps.address, length, position, u.samplesOf(input).address, u.length);
    return u.samples(() => {
      const [sum, next] = [ring.at(position).get(), position.add(1)];
      position.set(select(next.eq(period), 0, next));
      return sum;
    });
  },
);
