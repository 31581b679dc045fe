/** What delays, combs and allpasses do with their line, and the kernels that do it for a block. */
import { target } from '../../../memory/target.js';
import {
  type Float,
  type Floats,
  type Int,
  type Place,
  allLanes,
  atFraction,
  cubic,
  eachPlace,
  f32,
  floats,
  i32,
  neighbours,
  procedure,
  returnIf,
  select,
  range,
  variable,
  vector,
  vectorsAt,
  when,
  flushed,
} from '../kit.js';
import { REACH, READINGS, type Reading, Ring, VECTOR_DELAY, inFours } from './line.js';

interface Taps {
  read(): Float;
  write(sample: Float): void;
}

interface StillBlock {
  readonly args: [address: Int, size: Int, head: Int, input: Int, output: Int, delay: Float, gain: Float];
  readonly ring: Ring;
  readonly whole: Int;
  /** Does one place, given the samples there from the oldest on. */
  readonly echoed: (at: Place, echoes: (offset: number) => Float) => void;
}

type Circuit = (input: Float, gain: Float, line: Taps) => Float;

const delay: Circuit = (input, _, line) => {
  line.write(input);
  return line.read();
};

const comb: Circuit = (input, gain, line) => {
  const echo = line.read();
  line.write(flushed(gain.mulAdd(echo, input)));
  return echo;
};

const allpass: Circuit = (input, gain, line) => {
  const echo = line.read();
  const fed = flushed(gain.mulAdd(echo, input));
  line.write(fed);
  return gain.neg().mulAdd(fed, echo);
};

function runnersOf(name: string, circuit: Circuit, reading: Reading) {
  const { interpolate } = reading;
  const feedsBack = circuit !== delay;
  // In scsynth AllpassC alone withholds its direct signal until the first echo arrives.
  const startsMute = circuit === allpass && interpolate === cubic;

  /** Sample `i` of the block, whatever the delay and however full the line. */
  const one = (ring: Ring, i: Int, input: Float, delay: Float, gain: Float): Float => {
    const output = circuit(input.get(), gain.get(), {
      read: () => ring.readBack(interpolate, i, delay.get()),
      write: (sample) => ring.cellAt(i).set(sample),
    });
    return startsMute ? select(ring.isUnwritten(i.sub(delay.roughInt()).add(1)), 0, output) : output;
  };

  /** The samples at one place, whose echoes are known. */
  const several = (ring: Ring, at: Place, input: Int, gain: Float, echoes: Float): Float =>
    circuit(at(floats(input)).get(), gain, { read: () => echoes, write: (it) => at(ring.block).set(it) });

  /** A kernel for a block in which delay and gain stay put. */
  const stillKernel = (suffix: string, run: (block: StillBlock) => void) =>
    procedure(`${name} ${suffix}`, [i32, i32, i32, i32, i32, f32, f32], (...args) => {
      const [address, size, head, input, output, delay, gain] = args;
      const ring = new Ring({ samples: floats(address), size, head });
      const read = atFraction(interpolate, delay.sub(delay.trunc()));
      const echoed = (at: Place, echoes: (offset: number) => Float) =>
        at(floats(output)).set(
          several(
            ring,
            at,
            input,
            gain,
            read((further) => echoes(REACH - further)),
          ),
        );
      run({ args, ring, whole: delay.roughInt(), echoed });
    });

  /** For a block that meets an end of the line or of the silence before it, or whose delay is very short. */
  const broken = stillKernel('broken', ({ args, ring, whole, echoed }) => {
    const [address, , , input, output, delay, gain] = args;
    const { blockSize } = target().config;
    const wide = ring.allowsVectors(whole);
    when(wide.and(ring.stretchFor(i32(0), blockSize, whole).silent), () => {
      eachPlace(blockSize, (at) => {
        const sample = several(ring, at, input, gain, f32(0));
        at(floats(output)).set(startsMute ? 0 : sample);
      });
      returnIf(true);
    });
    inFours(
      (i, at) => {
        const { first, unbroken } = ring.stretchFor(i, 4, whole);
        return [wide.and(unbroken), () => echoed(at, (offset) => floats(address).vectorAt(first, offset))];
      },
      (i) =>
        floats(output)
          .at(i)
          .set(one(ring, i, floats(input).at(i), delay, gain)),
    );
  });

  const still = stillKernel('still', ({ args, ring, whole, echoed }) => {
    const { blockSize } = target().config;
    const { first, unbroken } = ring.stretchFor(i32(0), blockSize, whole);
    const oldest = floats(args[0]).from(first);
    when(
      ring.allowsVectors(whole).and(unbroken),
      () => eachPlace(blockSize, (at) => echoed(at, (offset) => at(oldest, offset))),
      () => broken(...args),
    );
  });

  /** Runs any block, with a delay and a gain for each sample. */
  const moving = procedure(
    `${name} moving`,
    [i32, i32, i32, i32, i32, i32, i32],
    (address, size, head, input, output, delays, gains) => {
      const ring = new Ring({ samples: floats(address), size, head });
      const { blockSize } = target().config;
      const lanes = vector(i32(0), i32(1), i32(2), i32(3));
      const echoed = (at: Place, oldest: Floats, first: Int, delay: Float) => {
        const near = neighbours(oldest, first);
        const echoes = interpolate((further) => near[REACH - further], delay.sub(delay.trunc()));
        at(floats(output)).set(several(ring, at, input, at(floats(gains)).get(), echoes));
      };
      // Where nothing is fed back, the block can be written first, and then no delay is too short.
      const { holds, samples } = ring.unwrapped(delays, feedsBack ? VECTOR_DELAY : 1);
      when(holds.and(blockSize >= 4), () => {
        if (!feedsBack) eachPlace(blockSize, (at) => at(ring.block).set(at(floats(input))));
        const oldest = variable(i32, lanes.sub(REACH));
        range(0, blockSize, 4, (i) => {
          const delay = floats(delays).vectorAt(i).get();
          echoed(vectorsAt(i), samples, oldest.sub(delay.roughInt()), delay);
          oldest.set(oldest.add(4));
        });
        returnIf(true);
      });
      inFours(
        (i, at) => {
          const delay = at(floats(delays)).get();
          const whole = delay.roughInt();
          const { first, unbroken } = ring.stretchFor(i.add(lanes), 1, whole);
          return [
            allLanes(ring.allowsVectors(whole).and(unbroken)),
            () => echoed(at, floats(address), first, delay),
          ];
        },
        (i) => {
          const [sample, delay, gain] = [input, delays, gains].map((samples) => floats(samples).at(i));
          floats(output)
            .at(i)
            .set(one(ring, i, sample, delay, gain));
        },
      );
    },
  );

  return { name, reading, feedsBack, one, still, moving };
}

export type Runners = ReturnType<typeof runnersOf>;

export const RUNNERS = Object.entries({ Delay: delay, Comb: comb, Allpass: allpass }).flatMap(
  ([kind, circuit]) => READINGS.map((reading) => runnersOf(kind + reading.suffix, circuit, reading)),
);

export const runnersNamed = (name: string): Runners => RUNNERS.filter((it) => it.name === name)[0];
