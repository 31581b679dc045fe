/** Four heads read a line at the new speed. Each fades in and out over a window, a quarter after the last. */
import {
  type Float,
  type Int,
  broadcast,
  f32,
  f64,
  floats,
  i32,
  lane,
  linear,
  loopWhile,
  procedure,
  random,
  range,
  select,
  shuffle,
  ugen,
  variable,
  when,
} from '../kit.js';
import { allocateLine, cellOf, moveOn, readBack } from './line.js';

const HEADS = 4;
/** A head starts at least so many samples behind the input. */
const NEAREST = 2;
const SHORTEST_WINDOW = 3;

/** A vector of each, with a lane for each head. */
function headsAt(address: Int) {
  const [delays, drifts, levels, fades] = [0, 1, 2, 3].map((row) => floats(address).from(row * HEADS));
  return { delays, drifts, levels, fades };
}

const readHeads = procedure(
  'PitchShift',
  [i32, i32, i32, i32, i32, i32, i32, i32],
  (heads, address, size, head, input, output, from, to) => {
    const line = { samples: floats(address), size, head };
    const { delays, drifts, levels, fades } = headsAt(heads);
    const [delay, level] = [delays, levels].map((row) => variable(f32, row.vectorAt(0)));
    const [drift, fade] = [drifts, fades].map((row) => row.vectorAt(0).get());
    const run = (sampleAt: (position: Int, now: Int) => Float) => () =>
      range(from, to, 1, (i) => {
        const now = head.add(i);
        delay.set(delay.add(drift));
        const heard = readBack(linear, delay, (whole, further) =>
          sampleAt(now.sub(further).sub(whole), now),
        ).mul(level);
        level.set(level.add(fade));
        cellOf(line, now).set(floats(input).at(i));
        const pairs = heard.add(shuffle(heard, heard, [2, 3, 2, 3]));
        floats(output)
          .at(i)
          .set(lane(pairs, 0).add(lane(pairs, 1)).mul(0.5));
      });
    when(
      head.lt(size),
      run((position, now) => select(position.and(size.sub(1)).lt(now), cellOf(line, position), 0)),
      run((position) => cellOf(line, position)),
    );
    delays.vectorAt(0).set(delay);
    levels.vectorAt(0).set(level);
  },
);

export const PitchShift = ugen(
  'PitchShift',
  { rates: 'ar', inputs: ['input', 'windowSize', 'pitchRatio', 'pitchDispersion', 'timeDispersion'] },
  (u, { input, windowSize, pitchRatio, pitchDispersion, timeDispersion }) => {
    const windowSamples = () => f64(windowSize.max(SHORTEST_WINDOW / u.sampleRate)).mul(u.sampleRate);
    const line = allocateLine(u, () => windowSamples().mul(3).add(3));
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
        readHeads(
          heads,
          line.samples.address,
          line.size,
          line.head,
          samples.address,
          output.samples.address,
          from,
          to,
        );
        left.set(left.sub(to.sub(from)));
        from.set(to);
      },
    );
    moveOn(line.head, u.length);
    u.costs(4 * u.length);
    return output;
  },
);
