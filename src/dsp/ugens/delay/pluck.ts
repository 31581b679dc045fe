/** A Karplus-Strong string: a comb with a one-pole filter in its loop, fed for one period at each trigger. */
import { target } from '../../../memory/target.js';
import {
  type Float,
  type Int,
  type Place,
  atFraction,
  broadcast,
  cubic,
  eachPlace,
  f32,
  f64,
  floats,
  flushed,
  i32,
  kernel,
  lane,
  movedOn,
  returnIf,
  rising,
  select,
  shuffle,
  ugen,
  variable,
  vector,
  when,
  zapGremlins,
} from '../kit.js';
import { Glide } from './glide.js';
import { CUBIC, REACH, Ring, allocateLine, inFours } from './line.js';

/** Four steps of `y = x + pole * y` at once. */
function fourPoleSteps(x: Float, pole: Float, last: Float): Float {
  const [zero, squared] = [broadcast(f32(0)), pole.squared()];
  const pairs = shuffle(zero, x, [3, 4, 5, 6]).mulAdd(pole, x);
  const sums = shuffle(zero, pairs, [0, 1, 4, 5]).mulAdd(squared, pairs);
  return last.mulAdd(vector(pole, squared, squared.mul(pole), squared.squared()), sums);
}

/** Sample `i` of the block, whatever the delay and however full the line. Gives it, and the filter's new state. */
function oneStep(ring: Ring, i: Int, burst: Float, [delay, gain, pole]: Float[], last: Float): Float[] {
  const filtered = pole
    .abs()
    .subFrom(1)
    .mul(ring.readBack(cubic, i, delay))
    .add(pole.mul(last));
  const silent = ring.isUnwritten(i.sub(delay.roughInt()).add(1));
  const heard = select(silent, 0, filtered);
  ring.cellAt(i).set(flushed(burst.add(gain.mul(heard))));
  return [heard, select(silent, last, filtered)];
}

/** Runs a block in which nothing glides, and returns the filter's state. */
const ringOn = kernel(
  'Pluck still',
  [i32, i32, i32, i32, i32, f32, f32, f32, f32],
  f32,
  (address, size, head, input, output, delay, gain, pole, before) => {
    const { blockSize } = target().config;
    const ring = new Ring({ samples: floats(address), size, head });
    const [bursts, heard, whole] = [floats(input), floats(output), delay.roughInt()];
    const wide = ring.allowsVectors(whole);
    const read = atFraction(cubic, delay.sub(whole));
    const last = variable(f32, broadcast(before));
    const together = (at: Place, echoes: (offset: number) => Float) => {
      const echo = read((further) => echoes(REACH - further));
      const filtered = fourPoleSteps(pole.abs().subFrom(1).mul(echo), pole, last);
      last.set(shuffle(filtered, filtered, [3, 3, 3, 3]));
      at(heard).set(filtered);
      at(ring.block).set(flushed(filtered.mulAdd(gain, at(bursts))));
    };
    const block = ring.stretchFor(i32(0), blockSize, whole);
    if (blockSize >= 4)
      when(wide.and(block.unbroken), () => {
        eachPlace(blockSize, (at) => together(at, (offset) => at(floats(address).from(block.first), offset)));
        returnIf(true, lane(last, 0));
      });
    inFours(
      (i, at) => {
        const { first, unbroken } = ring.stretchFor(i, 4, whole);
        return [wide.and(unbroken), () => together(at, (offset) => floats(address).vectorAt(first, offset))];
      },
      (i) => {
        const [sample, state] = oneStep(ring, i, bursts.at(i), [delay, gain, pole], lane(last, 0));
        heard.at(i).set(sample);
        last.set(state);
      },
    );
    return lane(last, 0);
  },
);

export const Pluck = ugen(
  'Pluck',
  { rates: 'ar', inputs: ['input', 'trigger', 'maxDelayTime', 'delayTime', 'decayTime', 'coef'] },
  (u, { input, trigger, maxDelayTime, delayTime, decayTime, coef }) => {
    const line = allocateLine(u, () => f64(maxDelayTime).mul(u.sampleRate).add(1));
    const glide = new Glide(u, { delayTime, decayTime }, (seconds) =>
      seconds.mul(u.sampleRate).clip(CUBIC.shortest, line.size),
    );
    const [left, last, lastPole] = [u.state(i32), u.state(f32), u.state(f32, coef)];
    const triggered = rising(u, trigger);
    u.startWith(() => 0);

    const period = i32(f64(delayTime).mul(u.sampleRate).add(0.5));
    const restartIfTriggered = () => left.set(select(triggered(), period, left));
    if (!trigger.isAudio) restartIfTriggered();
    const burst = u.samples(() => {
      if (!trigger.isAudio) return select(u.index.lt(left), input, 0);
      restartIfTriggered();
      const open = left.gt(0);
      left.set(left.sub(i32(open)));
      return select(open, input, 0);
    });
    if (!trigger.isAudio) left.set(left.max(u.length).sub(u.length));

    // With an audio-rate trigger, a full line and still times, scsynth lets the coefficient jump.
    when(glide.still.and(line.head.ge(line.size)).and(trigger.isAudio), () => lastPole.set(coef));
    const poleSlope = coef.sub(lastPole).mul(1 / u.blockSize);
    const output = u.newSignal();
    const still = () => {
      const memory = [u.samplesOf(burst).address, output.samples.address] as const;
      const { samples, size, head } = line;
      last.set(
        ringOn(samples.address, size, head, ...memory, glide.delay.value, glide.gain.value, coef, last),
      );
    };
    when(glide.still.and(coef.eq(lastPole)).and(!coef.isAudio), still, () => {
      const ring = new Ring(line);
      u.samples(() => {
        const pole = coef.isAudio ? coef : lastPole.add(poleSlope.mul(u.index));
        const [delay, gain] = [glide.delay.step(), glide.gain.value.get()];
        glide.gain.step();
        const [sample, state] = oneStep(ring, u.index, burst, [delay, gain, pole], last);
        output.samples.at(u.index).set(sample);
        last.set(state);
      });
    });
    last.set(zapGremlins(last));
    lastPole.set(coef);
    line.head.set(movedOn(line, u.length));
    u.costs(u.length);
    return output;
  },
);
