/** A Karplus-Strong string: a comb with a one-pole filter in its loop, fed for one period at each trigger. */
import { target } from '../../../memory/target.js';
import {
  type Float,
  atFraction,
  bool,
  broadcast,
  cubic,
  f32,
  f64,
  floats,
  i32,
  kernel,
  range,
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
import {
  CUBIC,
  REACH,
  allocateLine,
  cellOf,
  isUnwritten,
  moveOn,
  readBack,
  sampleOf,
  stretchOf,
} from './line.js';

/** Four steps of `y = x + pole * y` at once. */
function fourPoleSteps(x: Float, pole: Float, last: Float): Float {
  const [zero, squared] = [broadcast(f32(0)), pole.squared()];
  const pairs = x.add(pole.mul(shuffle(zero, x, [3, 4, 5, 6])));
  const sums = pairs.add(squared.mul(shuffle(zero, pairs, [0, 1, 4, 5])));
  return sums.add(vector(pole, squared, squared.mul(pole), squared.squared()).mul(last));
}

/** Runs a block in which nothing glides, if both heads move through unbroken memory. */
const ringOn = kernel(
  'Pluck still',
  [i32, i32, i32, i32, i32, f32, f32, f32, f32],
  bool,
  (address, size, head, input, output, delay, gain, pole, before) => {
    const { from, to, fraction, written } = stretchOf({ samples: floats(address), size, head }, delay);
    returnIf(written.not(), bool(false));
    const read = atFraction(cubic, fraction);
    const last = variable(f32, broadcast(before));
    range(0, target().config.blockSize, 4, (i) => {
      const echo = read((further) => from.vectorAt(i, REACH - further));
      const filtered = fourPoleSteps(pole.abs().subFrom(1).mul(echo), pole, last);
      last.set(shuffle(filtered, filtered, [3, 3, 3, 3]));
      to.vectorAt(i).set(floats(input).vectorAt(i).add(gain.mul(filtered)));
      floats(output).vectorAt(i).set(filtered);
    });
    return bool(true);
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
    const done = variable(bool);
    when(glide.still.and(coef.eq(lastPole)).and(!coef.isAudio && u.length % 4 === 0), () => {
      const block = [
        line.samples.address,
        line.size,
        line.head,
        u.samplesOf(burst).address,
        output.samples.address,
      ] as const;
      done.set(ringOn(...block, glide.delay.value, glide.gain.value, coef, last));
    });
    when(done.not(), () =>
      u.samples(() => {
        const now = line.head.add(u.index);
        const pole = coef.isAudio ? coef : lastPole.add(poleSlope.mul(u.index));
        const [delay, gain] = [glide.delay.step(), glide.gain.value.get()];
        glide.gain.step();
        const echo = readBack(cubic, delay, (whole, further) => sampleOf(line, now.sub(whole).sub(further)));
        const filtered = pole.abs().subFrom(1).mul(echo).add(pole.mul(last));
        const silent = isUnwritten(line, now.sub(i32(delay)).add(1));
        const heard = select(silent, 0, filtered);
        last.set(select(silent, last, filtered));
        cellOf(line, now).set(burst.add(gain.mul(heard)));
        output.samples.at(u.index).set(heard);
      }),
    );
    last.set(zapGremlins(select(done, output.samples.at(u.length - 1), last)));
    lastPole.set(coef);
    moveOn(line.head, u.length);
    u.costs(u.length);
    return output;
  },
);
