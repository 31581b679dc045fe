/** Jezar's Freeverb: for each channel, eight damped combs side by side, then four allpasses in a row. */
import {
  type Float,
  type Floats,
  type Input,
  type Inputs,
  type Int,
  type Unit,
  broadcast,
  f32,
  floats,
  i32,
  ints,
  procedure,
  range,
  repeatInVectors,
  transpose,
  ugen,
  variable,
  vector,
  lane,
  when,
} from '../kit.js';

/** In samples, whatever the sample rate. As in scsynth, feedback takes one sample longer. */
const COMBS = [1617, 1557, 1491, 1422, 1277, 1116, 1188, 1356];
const ALLPASSES = [556, 441, 341, 225];
const LENGTHS = [...COMBS, ...ALLPASSES];
/** The right channel's lines are so much longer. */
const SPREAD = 23;

/** The most samples that run at once. Each ring has room past its end, so that no run wraps. */
const RUN = 64;
const OVERHANG = RUN + 4;

/** In words: a channel holds the combs' lowpass outputs, the rings' heads, and the rings. */
const HEADS = COMBS.length;
const ringStart = (index: number) =>
  LENGTHS.slice(0, index).reduce(
    (sum, length) => sum + length + 1 + SPREAD + OVERHANG,
    HEADS + LENGTHS.length,
  );

function copyOverhang(to: Floats, from: Floats): void {
  range(0, OVERHANG, 4, (i) => to.vectorAt(i).set(from.vectorAt(i)));
}

/** Lends `run` each ring from its head on, where a sample's feedback is followed by its output. */
function withRings(
  channel: Int,
  spread: Int,
  first: number,
  end: number,
  count: Int,
  run: (rings: Floats[]) => void,
): void {
  const rings = LENGTHS.slice(first, end).map((length, i) => {
    const [samples, head] = [floats(channel).from(ringStart(first + i)), ints(channel).at(HEADS + first + i)];
    return { samples, head, size: spread.add(length + 1) };
  });
  for (const { samples, head, size } of rings)
    when(head.add(count).ge(size), () => copyOverhang(samples.from(size), samples));
  run(rings.map(({ samples, head }) => samples.from(head)));
  for (const { samples, head, size } of rings) {
    head.set(head.add(count));
    when(head.ge(size), () => {
      copyOverhang(samples, samples.from(size));
      head.set(head.sub(size));
    });
  }
}

const sum = (values: Float[]): Float => values.reduce((total, value) => total.add(value));

function runCombs(
  channel: Int,
  rings: Floats[],
  input: Floats,
  output: Floats,
  count: Int,
  room: Float,
  damp: Float,
): void {
  // Four combs share a vector.
  const banks = [0, 4].map((first) => ({
    combs: rings.slice(first, first + 4),
    kept: floats(channel).vectorAt(first),
    smooth: variable(f32, floats(channel).vectorAt(first)),
  }));
  const [keep, take, gain] = [damp, damp.subFrom(1), room].map((it) => broadcast(it));
  const feedback = ({ smooth }: (typeof banks)[number], echoes: Float) => {
    smooth.set(keep.mulAdd(smooth, take.mul(echoes)));
    return gain.mul(smooth);
  };
  const inVectors = count.and(-4);
  range(0, inVectors, 4, (i) => {
    const dry = input.vectorAt(i).get();
    output.vectorAt(i).set(sum(banks.map(({ combs }) => sum(combs.map((comb) => comb.vectorAt(i, 1))))));
    for (const bank of banks) {
      const inTime = transpose(bank.combs.map((comb) => comb.vectorAt(i).get()));
      const fed = transpose(inTime.map((echoes) => feedback(bank, echoes)));
      bank.combs.forEach((comb, k) => comb.vectorAt(i).set(dry.add(fed[k])));
    }
  });
  range(inVectors, count, 1, (i) => {
    const dry = input.at(i).get();
    output.at(i).set(sum(rings.map((comb) => comb.at(i, 1))));
    for (const bank of banks) {
      const [a, b, c, d] = bank.combs.map((comb) => comb.at(i));
      const fed = feedback(bank, vector<Float>(a, b, c, d));
      [a, b, c, d].forEach((cell, k) => cell.set(dry.add(lane(fed, k))));
    }
  });
  for (const { kept, smooth } of banks) kept.set(smooth);
}

const reverberate = procedure(
  'FreeVerb',
  [i32, i32, i32, i32, i32, f32, f32],
  (channel, spread, input, output, length, room, damp) =>
    range(0, length, RUN, (start) => {
      const count = length.sub(start).min(RUN);
      const [dry, wet] = [input, output].map((samples) => floats(samples).from(start));
      withRings(channel, spread, 0, COMBS.length, count, (combs) =>
        runCombs(channel, combs, dry, wet, count, room, damp),
      );
      withRings(channel, spread, COMBS.length, LENGTHS.length, count, (allpasses) =>
        repeatInVectors(count, (i) => {
          const through = (sample: Float, ring: Floats) => {
            const echo = ring.at(i, 1).get();
            ring.at(i).set(ring.at(i).mul(0.5).add(sample));
            return echo.sub(sample);
          };
          wet.at(i).set(allpasses.reduce(through, wet.at(i).get()));
        }),
      );
    }),
);

function freeVerb(u: Unit, inputs: readonly Input[], settings: Inputs<'mix' | 'room' | 'damp'>): Float[] {
  const [mix, room, damp] = [settings.mix, settings.room, settings.damp].map((it) => it.clip(0, 1));
  const fed = u.samplesOf(u.samples(() => sum([...inputs]).mul(0.015)));
  const wet = inputs.map((_, side) => {
    const signal = u.newSignal();
    const channel = u.memory(4 * ringStart(LENGTHS.length));
    reverberate(
      channel,
      side * SPREAD,
      fed.address,
      signal.samples.address,
      u.length,
      room.mul(0.28).add(0.7),
      damp.mul(0.4),
    );
    u.costs(3 * u.length);
    return signal;
  });
  const dryLevel = mix.subFrom(1);
  return [...u.samples(() => inputs.map((input, side) => dryLevel.mul(input).add(mix.mul(wet[side]))))];
}

export const FreeVerb = ugen(
  'FreeVerb',
  { rates: 'ar', inputs: ['input', 'mix', 'room', 'damp'] },
  (u, { input, ...settings }) => freeVerb(u, [input], settings),
);

export const FreeVerb2 = ugen(
  'FreeVerb2',
  { rates: 'ar', inputs: ['left', 'right', 'mix', 'room', 'damp'] },
  (u, { left, right, ...settings }) => freeVerb(u, [left, right], settings),
);
