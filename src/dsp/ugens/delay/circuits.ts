/** What delays, combs and allpasses do with their line, and the kernels that do it for a block. */
import { target } from '../../../memory/target.js';
import {
  type Float,
  type Int,
  atFraction,
  blockWithin,
  bool,
  cubic,
  f32,
  floats,
  i32,
  kernel,
  procedure,
  repeat,
  repeatInVectors,
  returnIf,
  select,
  when,
} from '../kit.js';
import {
  type Line,
  REACH,
  READINGS,
  type Reading,
  VECTOR_DELAY,
  cellOf,
  isUnwritten,
  readBack,
  sampleOf,
  stretchOf,
} from './line.js';

interface Taps {
  read(): Float;
  write(sample: Float): void;
}

type Circuit = (input: Float, gain: Float, line: Taps) => Float;

const delay: Circuit = (input, _, line) => {
  line.write(input);
  return line.read();
};

const comb: Circuit = (input, gain, line) => {
  const echo = line.read();
  line.write(gain.mulAdd(echo, input));
  return echo;
};

const allpass: Circuit = (input, gain, line) => {
  const echo = line.read();
  const fed = gain.mulAdd(echo, input);
  line.write(fed);
  return echo.sub(gain.mul(fed));
};

function runnersOf(name: string, circuit: Circuit, reading: Reading) {
  const { interpolate } = reading;
  // In scsynth AllpassC alone withholds its direct signal until the first echo arrives.
  const startsMute = circuit === allpass && interpolate === cubic;

  const masked = (line: Line, now: Int, delay: Float, sampleAt: typeof sampleOf): Taps => ({
    read: () => readBack(interpolate, delay, (whole, further) => sampleAt(line, now.sub(whole).sub(further))),
    write: (sample) => cellOf(line, now).set(sample),
  });

  /** Sample `i` of the block, whatever the delay and however full the line. */
  const one = (line: Line, i: Int, input: Float, delay: Float, gain: Float): Float => {
    const now = line.head.add(i);
    const output = circuit(input.get(), gain.get(), masked(line, now, delay.get(), sampleOf));
    return startsMute ? select(isUnwritten(line, now.sub(i32(delay)).add(1)), 0, output) : output;
  };

  /** Runs a block in which delay and gain stay put, if both heads move through unbroken memory. */
  const still = kernel(
    `${name} still`,
    [i32, i32, i32, i32, i32, f32, f32],
    bool,
    (address, size, head, input, output, delay, gain) => {
      const { blockSize } = target().config;
      const { from, to, fraction, written, unwritten } = stretchOf(
        { samples: floats(address), size, head },
        delay,
      );
      const run = (read: (i: Int) => Float, mute = false) => {
        repeatInVectors(blockSize, (i) => {
          const taps: Taps = { read: () => read(i), write: (sample) => to.at(i).set(sample) };
          const sample = circuit(floats(input).at(i).get(), gain, taps);
          floats(output)
            .at(i)
            .set(mute ? 0 : sample);
        });
        returnIf(true, bool(true));
      };
      when(written, () => {
        const read = atFraction(interpolate, fraction);
        run((i) => read((further) => from.at(i, REACH - further)));
      });
      when(unwritten, () => run(() => f32(0), startsMute));
      return bool(false);
    },
  );

  /** Runs any block, with a delay and a gain for each sample. */
  const moving = procedure(
    `${name} moving`,
    [i32, i32, i32, i32, i32, i32, i32],
    (address, size, head, input, output, delays, gains) => {
      const { blockSize } = target().config;
      const line = { samples: floats(address), size, head };
      const at = (i: Int) => [input, delays, gains].map((samples) => floats(samples).at(i).get());
      when(
        blockWithin(delays, VECTOR_DELAY, head.min(size).sub(VECTOR_DELAY)),
        () =>
          repeatInVectors(blockSize, (i) => {
            const [sample, delay, gain] = at(i);
            floats(output)
              .at(i)
              .set(circuit(sample, gain, masked(line, head.add(i), delay, cellOf)));
          }),
        () =>
          repeat(blockSize, (i) => {
            const [sample, delay, gain] = at(i);
            floats(output)
              .at(i)
              .set(one(line, i, sample, delay, gain));
          }),
      );
    },
  );

  return { name, reading, feedsBack: circuit !== delay, one, still, moving };
}

export type Runners = ReturnType<typeof runnersOf>;

export const RUNNERS = Object.entries({ Delay: delay, Comb: comb, Allpass: allpass }).flatMap(
  ([kind, circuit]) => READINGS.map((reading) => runnersOf(kind + reading.suffix, circuit, reading)),
);

export const runnersNamed = (name: string): Runners => RUNNERS.filter((it) => it.name === name)[0];
