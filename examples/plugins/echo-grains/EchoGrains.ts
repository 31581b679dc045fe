import {
  Trigger,
  type Int,
  collectedHeap,
  f32,
  floats,
  i32,
  linear,
  loopWhile,
  range,
  repeat,
  ugen,
  variable,
  when,
  zeroBytes,
} from 'kilonova/plugin';

/** How many samples of the input are kept, which is the most that a grain can take. A power of two. */
const RING = 2 ** 14;
const MOST_ECHOES = 8;

/** `age` counts samples, and is negative until the grain begins. */
const Grain = {
  next: 'pointer',
  sound: 'pointer',
  length: 'i32',
  age: 'i32',
  rate: 'f32',
  gain: 'f32',
} as const;

/**
 * Each trigger cuts the last `dur` seconds out of the input, and plays that sound `echoes` times, each time `ratio`
 * times as fast and `decay` times as loud. The echoes are grains in a linked list, and share their sound. A grain
 * that has ended is only unlinked: nothing is freed, and nothing keeps track of who plays a sound last.
 */
export const EchoGrains = ugen(
  'EchoGrains',
  { rates: 'ar', inputs: ['input', 'trig', 'dur', 'echoes', 'ratio', 'decay'] },
  (u, { input, trig, dur, echoes, ratio, decay }) => {
    const heap = collectedHeap(u, { recordBytes: 2 ** 18, sampleBytes: 2 ** 23 });
    const first = u.state(i32); // the list's root
    const ring = floats(u.allocate(4 * RING));
    const written = u.state(i32);
    const trigger = new Trigger(u, trig);
    u.onStart(() => zeroBytes(ring.address, 4 * RING));
    u.startWith(() => 0);

    const blockStart = written.get();
    u.samples(() => ring.at(blockStart.add(u.index).and(RING - 1)).set(input));
    written.set(blockStart.add(u.length));

    function addEchoes(sound: Int, length: Int, delay: Int): void {
      const [rate, gain] = [variable(f32, 1), variable(f32, 1)];
      repeat(i32(echoes).min(MOST_ECHOES), (echo) => {
        heap.allocate(Grain, (grain) => {
          grain.sound.set(sound);
          grain.length.set(length);
          grain.age.set(echo.mul(length).add(delay).neg());
          grain.rate.set(rate);
          grain.gain.set(gain);
          grain.next.set(first);
          first.set(grain.address);
        });
        rate.set(rate.mul(ratio).clip(1 / 8, 8));
        gain.set(gain.mul(decay));
      });
    }

    trigger.forEach((position) => {
      const length = i32(dur.mul(u.sampleRate))
        .min(RING - u.blockSize)
        .max(2);
      const from = blockStart.add(position).sub(length);
      heap.allocateSamples(length, (sound) => {
        repeat(length, (i) => sound.at(i).set(ring.at(from.add(i).and(RING - 1))));
        addEchoes(sound.address, length, position);
      });
    });

    const output = u.newSignal();
    repeat(u.length, (i) => output.samples.at(i).set(0));
    const [previous, current] = [variable(i32), variable(i32, first)];
    loopWhile(
      () => current.ne(0),
      () => {
        const grain = heap.view(Grain, current);
        const [sound, age, rate, gain] = [
          floats(grain.sound),
          grain.age.get(),
          grain.rate.get(),
          grain.gain.get(),
        ];
        const last = grain.length.sub(1);
        const left = i32(f32(last).div(rate)).sub(age);
        range(age.neg().max(0), left.min(u.length), 1, (i) => {
          const place = f32(age.add(i)).mul(rate);
          const [index, share] = [i32(place).min(last.sub(1)), place.div(last)];
          const sample = linear((ahead) => sound.at(index, ahead), place.sub(index));
          const window = share.mul(share.subFrom(1)).mul(4);
          output.samples.at(i).set(output.samples.at(i).add(sample.mul(window).mul(gain)));
        });
        grain.age.set(age.add(u.length));
        when(
          left.gt(u.length),
          () => previous.set(current),
          () =>
            when(
              previous.eq(0),
              () => first.set(grain.next),
              () => heap.view(Grain, previous).next.set(grain.next),
            ),
        );
        current.set(grain.next);
      },
    );
    return output;
  },
);
