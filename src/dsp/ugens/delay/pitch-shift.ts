/** Four heads read a line at the new speed. Each fades in and out over a window, a quarter after the last. */
import {
  type Float,
  type Int,
  allLanes,
  broadcast,
  f32,
  f64,
  floats,
  i32,
  kernel,
  lane,
  lanesOf,
  linear,
  loopWhile,
  movedOn,
  neighbours,
  procedure,
  random,
  range,
  returnIf,
  select,
  sumOf,
  transpose,
  ugen,
  variable,
  when,
} from '../kit.js';
import { allocateLine } from './line.js';

const HEADS = 4;
/** A head starts at least so many samples behind the input. */
const NEAREST = 2;
const SHORTEST_WINDOW = 3;

/** A vector of each, with a lane for each head. */
function headsAt(address: Int) {
  const [delays, drifts, levels, fades] = [0, 1, 2, 3].map((row) => floats(address).from(row * HEADS));
  return { delays, drifts, levels, fades };
}

/** So many samples past the line's end repeat its first. Its last so many are silent until it fills. */
const MARGIN = 8;

/** Lends `use` a function that moves the heads on by a sample, and gives their delays and levels. */
function withHeads(heads: Int, use: (step: () => Float[], delays: Float, drifts: Float) => void): void {
  const { delays, drifts, levels, fades } = headsAt(heads);
  const [delay, level] = [delays, levels].map((row) => variable(f32, row.vectorAt(0)));
  const [drift, fade] = [drifts, fades].map((row) => row.vectorAt(0).get());
  const step = () => {
    const before = level.get();
    delay.set(delay.add(drift));
    level.set(before.add(fade));
    return [delay.get(), before];
  };
  use(step, delay.get(), drift);
  delays.vectorAt(0).set(delay);
  levels.vectorAt(0).set(level);
}

/** (heads, address, size, head, input, output, count) */
const RUN = [i32, i32, i32, i32, i32, i32, i32] as const;

const readSingly = procedure('PitchShift singly', RUN, (heads, address, size, head, input, output, count) =>
  withHeads(heads, (step) =>
    range(0, count, 1, (i) => {
      const [now, mask] = [head.add(i), size.sub(1)];
      const sampleAt = (place: Int) => select(place.lt(now), floats(address).at(place), 0);
      const [delay, level] = step();
      const near = now.sub(i32(delay));
      const heard = linear((further) => sampleAt(near.sub(further).and(mask)), delay.sub(delay.trunc())).mul(
        level,
      );
      floats(address).at(now.and(mask)).set(floats(input).at(i));
      floats(output)
        .at(i)
        .set(sumOf(lanesOf(heard)).mul(0.5));
    }),
  ),
);

/** Writes all its input first, which it can if no head comes near either end of the line. Returns how much it did. */
const readInFours = kernel('PitchShift', RUN, i32, (heads, address, size, head, input, output, most) => {
  const [samples, count, mask] = [floats(address), most.and(-4), size.sub(1)];
  withHeads(heads, (step, from, drifts) => {
    const to = drifts.mulAdd(f32(count), from);
    // Each step's rounding may be half a unit in the last place of the delay.
    const room = f32(size.sub(count).sub(2 * MARGIN)).mul(f32(count).mulAdd(-(2 ** -23), 1));
    const clear = allLanes(from.min(to).ge(1.5).and(from.max(to).le(room)));
    returnIf(clear.and(head.and(mask).add(count).le(size)).not(), i32(0));
    const written = samples.from(head.and(mask));
    range(0, count, 4, (i) => written.vectorAt(i).set(floats(input).vectorAt(i)));
    for (let i = 0; i < MARGIN; i += 4) samples.vectorAt(size, i).set(samples.vectorAt(i));

    const placeOf = (position: Int) => position.max(-MARGIN).and(mask);
    const put = (i: Int, parts: Float[]) => floats(output).vectorAt(i).set(sumOf(parts).mul(0.5));
    const atRest = () => {
      const whole = from.roughInt();
      const [older, fractions] = [head.sub(1).sub(whole), from.sub(whole)];
      range(0, count, 4, (i) => {
        const levels = transpose([0, 1, 2, 3].map(() => step()[1]));
        put(
          i,
          levels.map((level, k) => {
            const near = samples.from(placeOf(lane(older, k).add(i)));
            return linear((further) => near.vectorAt(1 - further), lane(fractions, k)).mul(level);
          }),
        );
      });
    };
    const drifting = () => {
      const older = variable(i32, broadcast(head.sub(1)));
      range(0, count, 4, (i) => {
        const heard = [0, 1, 2, 3].map(() => {
          const [delay, level] = step();
          const whole = delay.roughInt();
          const near = neighbours(samples, placeOf(older.sub(whole)));
          older.set(older.add(1));
          return linear((further) => near[1 - further], delay.sub(whole)).mul(level);
        });
        put(i, transpose(heard));
      });
    };
    when(allLanes(drifts.eq(0)), atRest, drifting);
  });
  return count;
});

export const PitchShift = ugen(
  'PitchShift',
  { rates: 'ar', inputs: ['input', 'windowSize', 'pitchRatio', 'pitchDispersion', 'timeDispersion'] },
  (u, { input, windowSize, pitchRatio, pitchDispersion, timeDispersion }) => {
    const windowSamples = () => f64(windowSize.max(SHORTEST_WINDOW / u.sampleRate)).mul(u.sampleRate);
    const line = allocateLine(u, () => windowSamples().mul(3).add(3), MARGIN);
    const quarter = u.state(i32, () => i32(windowSamples()).add(2).shr(2).max(1));
    const [left, newest] = [u.state(i32, quarter), u.state(i32, HEADS - 1)];
    const heads = u.memory(4 * 4 * HEADS);
    const { delays, drifts, levels, fades } = headsAt(heads);
    const fade = () => f32(quarter).divInto(0.5);
    u.onStart(() => {
      delays.vectorAt(0).set(broadcast(f32(NEAREST)));
      drifts.vectorAt(0).set(broadcast(f32(1)));
      [0.5, 1, 0.5, 0].forEach((level, i) => levels.at(i).set(level));
      [-1, -1, 1, 1].forEach((sign, i) => fades.at(i).set(fade().mul(sign)));
      for (let i = 4; i <= MARGIN; i += 4) line.samples.vectorAt(line.size.sub(i)).set(0);
      line.samples.at(0).set(input);
      line.head.set(1);
    });
    u.startWith(() => 0);

    const startWindow = () => {
      const draws = random(u);
      const ratio = variable(f32, pitchRatio);
      when(pitchDispersion.ne(0), () => ratio.set(ratio.add(pitchDispersion.mul(draws.bipolar()))));
      const gaining = ratio.clip(0, 4).sub(1);
      const scatter = f32(f64(timeDispersion.clip(0, windowSize)).mul(u.sampleRate)).mul(draws.unipolar());
      newest.set(newest.add(1).and(HEADS - 1));
      delays.at(newest).set(gaining.max(0).mul(quarter.mul(4)).add(NEAREST).add(scatter));
      drifts.at(newest).set(gaining.neg());
      levels.at(newest).set(0);
      fades.at(newest).set(fade());
      fades.at(newest.xor(2)).set(fade().neg());
      left.set(quarter);
    };
    const [samples, output] = [u.samplesOf(input), u.newSignal()];
    const from = variable(i32);
    loopWhile(
      () => from.lt(u.length),
      () => {
        when(left.le(0), startWindow);
        const to = from.add(left.min(from.subFrom(u.length)));
        const rest = (first: Int) =>
          [
            heads,
            line.samples.address,
            line.size,
            line.head.add(first),
            samples.from(first).address,
            output.samples.from(first).address,
            to.sub(first),
          ] as const;
        const reached = from.add(readInFours(...rest(from)));
        when(reached.lt(to), () => readSingly(...rest(reached)));
        left.set(left.sub(to.sub(from)));
        from.set(to);
      },
    );
    line.head.set(movedOn(line, u.length));
    u.costs(4 * u.length);
    return output;
  },
);
