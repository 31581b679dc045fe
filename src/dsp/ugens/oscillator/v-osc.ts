/** Wavetable oscillators that fade between consecutive buffers of one size. */
import { Buffer } from '../../../memory/records.js';
import {
  type Float,
  type Input,
  type Int,
  type Unit,
  advance,
  bool,
  type BufferView,
  f32,
  f64,
  findBuffer,
  floats,
  i32,
  ints,
  kernel,
  lockBuffer,
  loopWhile,
  modulatedPhase,
  phaseStep,
  procedure,
  readWavetable,
  linear,
  repeatInVectors,
  returnIf,
  select,
  ugen,
  variable,
} from '../kit.js';
import { cycleOf } from './wavetable.js';

/** Part of a block, in which the position stays between the same two buffers. */
interface Stretch {
  readonly first: Int;
  readonly count: Int;
  readonly buffers: readonly BufferView[];
  /** The share of the second buffer at the first sample, and its growth per sample. */
  readonly level: Float;
  readonly slope: Float;
}

/** Cuts a block wherever the position passes a buffer on its way from `start` to `end`. */
function eachStretch(
  frame: Int,
  length: Int,
  start: Float,
  end: Float,
  use: (stretch: Stretch) => void,
): void {
  const [position, done, distance] = [variable(f32, start), variable(i32), end.sub(start)];
  loopWhile(
    () => done.lt(length),
    () => {
      const cut = select(distance.gt(0), end.min(position.add(1).floor()), end.max(position.sub(1).ceil()));
      const [span, left] = [cut.sub(position), length.sub(done)];
      // scsynth takes the samples done so far off every later stretch, which hurries a long sweep.
      const share = i32(f32(length).div(distance).mul(span).add(0.5).floor()).sub(done);
      const count = select(cut.eq(end), left, share.clip(1, left));
      const lower = position.floor();
      const buffers = [0, 1].map((side) => findBuffer(frame, lower.max(0).add(side)));
      use({ first: done.get(), count, buffers, level: position.sub(lower), slope: span.div(count) });
      done.set(done.add(count));
      position.set(cut);
    },
  );
}

/** Whether the way is between pairs of neighbours that have so many samples. */
const canSweep = kernel('canSweep', [i32, i32, f32, f32, i32], bool, (frame, length, start, end, samples) => {
  eachStretch(frame, length, start, end, ({ buffers: [lower, upper] }) => {
    const neighbours = upper.address.sub(lower.address).eq(Buffer.bytes);
    returnIf(neighbours.and(lower.samples.eq(samples)).and(upper.samples.eq(samples)).not(), bool(false));
  });
  return bool(true);
});

/** Adds one oscillator to `output`. */
const addSweep = procedure(
  'addSweep',
  [i32, i32, f32, f32, i32, i32],
  (frame, length, start, end, phases, output) =>
    eachStretch(frame, length, start, end, ({ first, count, buffers, level, slope }) => {
      const [from, to] = [ints(phases).from(first), floats(output).from(first)];
      const [tables, entryMask] = [buffers.map(({ data }) => floats(data)), buffers[0].samples.shr(1).sub(1)];
      const add = (i: Int) => {
        const phase = from.at(i).get();
        const sample = linear(
          (side) => readWavetable(tables[side], entryMask, phase),
          slope.mul(i).add(level),
        );
        to.at(i).set(sample.add(to.at(i)));
      };
      lockBuffer(buffers[0], 'read', () => lockBuffer(buffers[1], 'read', () => repeatInVectors(count, add)));
    }),
);

/** The sum of some oscillators, whose phases `declare` makes. The size of the buffer at the start holds for good. */
function variableWave(u: Unit, bufpos: Input, declare: (phasePerCycle: Float) => (() => Int)[]): Float {
  u.locksBuffers('read', true);
  const samples = u.state(i32, () => findBuffer(u.frame, bufpos).samples).get();
  const { usable, phasePerCycle } = cycleOf(u, samples, 'wavetable');
  const [oscillators, position] = [declare(phasePerCycle), u.state(f32, bufpos)];
  u.costs(2 * u.length * oscillators.length);
  u.rewindAfterStart();
  return u.either(usable.and(canSweep(u.frame, u.length, position, bufpos, samples)), () => {
    const [phases, output] = [ints(u.scratch(4 * u.length)), floats(u.scratch(4 * u.length))];
    u.samples(() => output.at(u.index).set(0), { independent: 'always' });
    for (const nextPhase of oscillators) {
      u.samples(() => phases.at(u.index).set(nextPhase()), { independent: 'always' });
      addSweep(u.frame, u.length, position, bufpos, phases.address, output.address);
    }
    position.set(bufpos);
    return u.samples(() => output.at(u.index));
  });
}

export const VOsc = ugen(
  'VOsc',
  { rates: 'ar kr', inputs: ['bufpos', 'freq', 'phase'] },
  (u, { bufpos, freq, phase }) =>
    variableWave(u, bufpos, (phasePerCycle) => [modulatedPhase(u, freq.get(), phase, phasePerCycle)]),
);

export const VOsc3 = ugen(
  'VOsc3',
  { rates: 'ar kr', inputs: ['bufpos', 'freq1', 'freq2', 'freq3'] },
  (u, { bufpos, freq1, freq2, freq3 }) =>
    variableWave(u, bufpos, (phasePerCycle) =>
      [freq1, freq2, freq3].map((freq) => {
        const [phase, step] = [u.state(i32), phaseStep(u, f64(freq), phasePerCycle)];
        return () => advance(phase, step);
      }),
    ),
);
