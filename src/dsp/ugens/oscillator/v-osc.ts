/** Wavetable oscillators that fade between consecutive buffers of one size. */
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
  repeat,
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
  /** Calls `use` for each of the two buffers, with its weight at the first sample and its slope. */
  eachBuffer(use: (buffer: BufferView, weight: Float, slope: Float) => void): void;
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
      const [level, slope] = [position.sub(position.floor()), span.div(count)];
      use({
        first: done.get(),
        count,
        eachBuffer: (visit) =>
          repeat(2, (side) =>
            visit(
              findBuffer(frame, position.floor().max(0).add(side)),
              select(side.eq(0), level.subFrom(1), level),
              select(side.eq(0), slope.neg(), slope),
            ),
          ),
      });
      done.set(done.add(count));
      position.set(cut);
    },
  );
}

/** Whether every buffer on the way has so many samples. */
const canSweep = kernel('canSweep', [i32, i32, f32, f32, i32], bool, (frame, length, start, end, samples) => {
  eachStretch(frame, length, start, end, (stretch) =>
    stretch.eachBuffer((buffer) => returnIf(buffer.samples.ne(samples), bool(false))),
  );
  return bool(true);
});

/** Adds one oscillator to `output`. It reads one buffer at a time, so it holds no lock while awaiting another. */
const addSweep = procedure(
  'addSweep',
  [i32, i32, f32, f32, i32, i32],
  (frame, length, start, end, phases, output) =>
    eachStretch(frame, length, start, end, (stretch) =>
      stretch.eachBuffer((buffer, weight, slope) => {
        const [from, to] = [ints(phases).from(stretch.first), floats(output).from(stretch.first)];
        const [table, entryMask] = [floats(buffer.data), buffer.samples.shr(1).sub(1)];
        lockBuffer(buffer, 'read', () =>
          repeatInVectors(stretch.count, (i) =>
            to
              .at(i)
              .set(readWavetable(table, entryMask, from.at(i)).mul(slope.mul(i).add(weight)).add(to.at(i))),
          ),
        );
      }),
    ),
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
