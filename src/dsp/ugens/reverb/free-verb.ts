/** Jezar's Freeverb: for each channel, eight damped combs side by side, then four allpasses in a row. */
import { target } from '../../../memory/target.js';
import {
  type Float,
  type Floats,
  type Input,
  type Inputs,
  type Int,
  type Unit,
  anyLane,
  f32,
  floats,
  i32,
  ints,
  type Place,
  eachPlace,
  inTurns,
  sideBySide,
  sumOf,
  procedure,
  range,
  select,
  ugen,
  variable,
  when,
  flushed,
} from '../kit.js';

/** In samples, whatever the sample rate. As in scsynth, feedback takes one sample longer. */
const COMBS = [1617, 1557, 1491, 1422, 1277, 1116, 1188, 1356];
const ALLPASSES = [556, 441, 341, 225];
const LENGTHS = [...COMBS, ...ALLPASSES];
/** The right channel's lines are so much longer. */
const SPREAD = 23;

/** The most samples that run at once. */
const RUN = 64;
const OVERHANG = RUN + 4;

/**
 * A channel's lines lie end to end in one ring, so that they seldom wrap. A tap between two lines reads what comes
 * out of the one, and writes in its place what goes into the next. These are the taps' first positions.
 */
const tapsFor = (spread: number): number[] =>
  [...LENGTHS, 0].map((_, k) => LENGTHS.slice(k).reduce((total, length) => total + length + spread + 1, 0));

/** The gap from the last tap round to the first keeps two from being near the ring's end at once. */
const RING_SIZE = tapsFor(SPREAD)[0] + 2 * OVERHANG;
const TAP_VECTORS = [0, 4, 8, 12];
/** In words. A channel holds a lane for each comb's lowpass output and last echo, the taps, and the ring. */
const [SMOOTH, LAST, TAPS, RING] = [0, 8, 16, 36];

/** Lends `run` the ring from each tap on. What overhangs the ring's end stands for its beginning meanwhile. */
function withTaps(channel: Int, count: number, run: (taps: Floats[]) => void): void {
  const [ring, positions] = [floats(channel).from(RING), ints(channel).from(TAPS)];
  const overhang = ring.from(RING_SIZE);
  const rows = TAP_VECTORS.map((first) => positions.vectorAt(first));
  const nearEnd = anyLane(rows.reduce<Int>((most, row) => most.max(row), i32(0)).gt(RING_SIZE - OVERHANG));
  const copy = (to: Floats, from: Floats) =>
    range(0, OVERHANG, 4, (i) => to.vectorAt(i).set(from.vectorAt(i)));
  when(nearEnd, () => copy(overhang, ring));
  run(tapsFor(0).map((_, k) => ring.from(positions.at(k))));
  for (const row of rows) row.set(row.add(count));
  when(nearEnd, () => {
    copy(ring, overhang);
    for (const row of rows) row.set(select(row.lt(RING_SIZE), row, row.sub(RING_SIZE)));
  });
}

/** Four combs that share a vector. Their lowpass filters run unscaled, which saves a product at each sample. */
function combBank(channel: Int, first: number, taps: Floats[], room: Float, damp: Float) {
  const [kept, keptEcho] = [SMOOTH, LAST].map((row) => floats(channel).vectorAt(row + first));
  const scale = damp.subFrom(1);
  const [smooth, last] = [kept.mul(scale.divInto(1)), keptEcho].map((it) => variable(f32, it));
  const [pole, gain] = [damp, room.mul(scale)];
  return {
    run(at: Place, dry: Floats, wet: Floats) {
      const echoes = taps.slice(first + 1, first + 5).map((tap) => at(tap, 1).get());
      at(wet).set(sumOf(first > 0 ? [...echoes, at(wet)] : echoes));
      const smoothed = sideBySide(echoes, (echo) => {
        smooth.set(pole.mulAdd(smooth, last));
        last.set(echo);
        return smooth.get();
      });
      const input = at(dry).get();
      smoothed.forEach((it, k) => at(taps[first + k]).set(flushed(it.mulAdd(gain, input))));
    },
    keep() {
      kept.set(flushed(smooth.mul(scale)));
      keptEcho.set(last);
    },
  };
}

function runAllpasses(at: Place, taps: Floats[], wet: Floats): void {
  const through = (sample: Float, from: Floats, k: number) => {
    const echo = at(from, 1).get();
    at(taps[k]).set(flushed(at(from).mulAdd(0.5, sample)));
    return echo.sub(sample);
  };
  at(wet).set(taps.slice(1).reduce(through, at(wet).get()));
}

const reverberator = (name: string, length: () => number) =>
  procedure(name, [i32, i32, i32, f32, f32], (channel, input, output, room, damp) => {
    const count = Math.min(length(), RUN);
    range(0, length(), count, (start) =>
      withTaps(channel, count, (taps) => {
        const [dry, wet] = [input, output].map((samples) => floats(samples).from(start));
        const banks = [0, 4].map((first) => combBank(channel, first, taps, room, damp));
        // One bank fills the registers. They take turns, so that each runs while the other's filters wait.
        inTurns(count, (places) => {
          for (const bank of banks) for (const at of places) bank.run(at, dry, wet);
        });
        for (const bank of banks) bank.keep();
        eachPlace(count, (at) => runAllpasses(at, taps.slice(COMBS.length), wet));
      }),
    );
  });

const firstSample = reverberator('FreeVerb start', () => 1);
const wholeBlock = reverberator('FreeVerb', () => target().config.blockSize);

function freeVerb(u: Unit, inputs: readonly Input[], settings: Inputs<'mix' | 'room' | 'damp'>): Float[] {
  const [mix, room, damp] = [settings.mix, settings.room, settings.damp].map((it) => it.clip(0, 1));
  const fed = u.samplesOf(u.samples(() => sumOf(inputs).mul(0.015)));
  const wet = inputs.map((_, side) => {
    const signal = u.newSignal();
    const channel = u.memory(4 * (RING + RING_SIZE + OVERHANG));
    u.onStart(() =>
      tapsFor(side * SPREAD).forEach((tap, k) =>
        ints(channel)
          .at(TAPS + k)
          .set(tap),
      ),
    );
    (u.starting ? firstSample : wholeBlock)(
      channel,
      fed.address,
      signal.samples.address,
      room.mul(0.28).add(0.7),
      damp.mul(0.4),
    );
    u.costs(2 * u.length);
    return signal;
  });
  const dryLevel = mix.subFrom(1);
  return [...u.samples(() => inputs.map((input, side) => wet[side].mulAdd(mix, dryLevel.mul(input))))];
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
