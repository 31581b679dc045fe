/**
 * BeatTrack, after Davies and Plumbley, "Beat tracking with a two state model". Every 128 frames begins a
 * round that looks for the period and phase of the accents. scsynth spreads it over hundreds of blocks;
 * here it takes microseconds, and each result waits for the block in which scsynth has it.
 */
import { target } from '../../../memory/target.js';
import { workspaceOf } from '../../runtime/context.js';
import { silentFloats } from '../fft/memory.js';
import { Complex } from '../fft/transform/complex.js';
import {
  type Bool,
  type Float,
  type Floats,
  type Int,
  type View,
  copyBytes,
  f32,
  f64,
  floats,
  i32,
  procedure,
  repeat,
  repeatInVectors,
  returnIf,
  select,
  struct,
  switchOn,
  ugen,
  variable,
  view,
  when,
} from '../kit.js';
import { remember, sum } from './arrays.js';
import {
  SPAN,
  TOLERANCE,
  anyPeriod,
  autocorrelate,
  bestPeriod,
  bestPhase,
  periodsNear,
} from './beat-period.js';
import { binsOf, onFrame, singleRate } from './bins.js';
import { FIRST_TEMPO, Pulse, type PulseView, metronome, newPulse } from './metronome.js';

const BINS = 512;
const FRAMES_PER_ROUND = 128;
/** scsynth takes this many blocks for the autocorrelation, and again for each search of the periods. */
const BLOCKS_PER_PASS = 128;
/** A frame's accent is judged against this many frames on each side, and so is known that much later. */
const NEIGHBOURS = 7;
const CHANGES = 2 * NEIGHBOURS + 1;
const ACCENTS = SPAN + 1;
const FLOATS = 4 * BINS + CHANGES + 2 * ACCENTS;
const NO_CONTEXT = -1;

const Stage = { findPeriod: 0, refocus: 1, correct: 2 } as const;

const TRACKER = {
  memory: 'i32',
  frames: 'i32',
  /** Blocks since the round began, and the one in which `stage` is due. */
  clock: 'i32',
  due: 'i32',
  stage: 'i32',
  startPhase: 'f32',
  /** The period that the model has settled on. */
  context: 'i32',
  /** The rounds left until a change of period is judged, and the second difference of those seen so far. */
  probation: 'i32',
  unsteadiness: 'f32',
  /** The deviation of the Gaussian around the expected phase. */
  spread: 'f32',
  /** What the round has found. */
  period: 'f32',
  phase: 'i32',
} as const;
const Tracker = struct(TRACKER);
type TrackerView = View<typeof TRACKER>;

function arraysOf({ memory }: TrackerView) {
  const at = (offset: number) => floats(memory).from(offset);
  return {
    last: [at(0), at(BINS)],
    beforeLast: [at(2 * BINS), at(3 * BINS)],
    changes: at(4 * BINS),
    accents: at(4 * BINS + CHANGES),
    accentsOfRound: at(4 * BINS + CHANGES + ACCENTS),
  };
}

const rounded = (x: Float) => i32(x.add(0.5));

function direction(z: Complex): Complex {
  const size = z.norm().sqrt();
  return new Complex(select(size.gt(0), z.re.div(size), 1), select(size.gt(0), z.im.div(size), 0));
}

/** How far the bins are from where they would be, had each kept its size and its speed of turning. */
function spectralChange(frame: Int, chain: Float, last: Floats[], beforeLast: Floats[]): Float {
  // scsynth does not convert a chain that an earlier unit has left in polar coordinates.
  const { parts, spare: distances } = binsOf(frame, chain, 'unconverted', BINS);
  repeatInVectors(BINS, (bin) => {
    const [z0, z1, z2] = [parts, last, beforeLast].map(
      ([re, im]) => new Complex(re.at(bin).get(), im.at(bin).get()),
    );
    distances.at(bin).set(
      z0
        .sub(z1.mul(direction(z1)).mulConjugate(direction(z2)))
        .norm()
        .sqrt(),
    );
    for (const [[re, im], z] of [
      [last, z0],
      [beforeLast, z1],
    ] as const) {
      re.at(bin).set(z.re);
      im.at(bin).set(z.im);
    }
  });
  return sum(distances.from(1), BINS - 1);
}

/** How far the middle one stands out. A higher neighbour counts ten times as much as a lower one. */
function accentOf(changes: Floats): Float {
  const accent = variable(f32);
  repeat(CHANGES, (i) => {
    const lead = changes.at(NEIGHBOURS).sub(changes.at(i));
    accent.set(accent.add(lead.min(lead.mul(10))));
  });
  return accent.max(0).mul(0.1);
}

const listen = procedure('BeatTrack frame', [i32, f32, i32, f32], (frame, chain, address, phase) => {
  const tracker = view(Tracker, address);
  const { last, beforeLast, changes, accents, accentsOfRound } = arraysOf(tracker);
  remember(changes, CHANGES, spectralChange(frame, chain, last, beforeLast));
  remember(accents, ACCENTS, accentOf(changes));
  tracker.frames.set(tracker.frames.add(1).rem(FRAMES_PER_ROUND));
  returnIf(tracker.frames.ne(FRAMES_PER_ROUND - 1));
  copyBytes(accentsOfRound.address, accents.address, 4 * ACCENTS);
  tracker.startPhase.set(phase);
  tracker.clock.set(0);
  tracker.stage.set(Stage.findPeriod);
  tracker.due.set(select(tracker.context.eq(NO_CONTEXT), i32(2), 3).mul(BLOCKS_PER_PASS).add(1));
});

/** A period that differs from the model's is accepted once three rounds in a row have agreed on it. */
function isAccepted({ probation, unsteadiness }: TrackerView, period: Float, differs: Bool): Bool {
  const begins = probation.eq(0);
  const left = select(begins, select(differs, i32(3), 0), probation.sub(1));
  const isLast = left.eq(1);
  unsteadiness.set(select(begins, 0, unsteadiness).add(period.mul(select(isLast, 2, -1))));
  probation.set(select(isLast, i32(0), left));
  return isLast.and(unsteadiness.abs().lt(2 * TOLERANCE));
}

function schedule({ due, stage }: TrackerView, next: number, blocks: Int | number): void {
  stage.set(next);
  due.set(due.add(blocks));
}

/** scsynth takes a block for each phase, and never finishes if there are none. */
function scheduleCorrection(tracker: TrackerView): void {
  const phases = rounded(tracker.period);
  when(phases.gt(0), () => schedule(tracker, Stage.correct, phases.add(1)));
}

/** scsynth swaps the paper's two weightings: the context proposes periods, and the general model is played. */
function findPeriod(frame: Int, tracker: TrackerView): void {
  const { accentsOfRound } = arraysOf(tracker);
  const correlations = workspaceOf(frame).address;
  autocorrelate(accentsOfRound.from(1).address, correlations);
  const proposed = bestPeriod(correlations, periodsNear(tracker.context).address);
  const general = bestPeriod(correlations, anyPeriod().address);
  const settled = tracker.context.ne(NO_CONTEXT);
  const changes = isAccepted(tracker, proposed, settled.not().or(general.sub(proposed).abs().gt(TOLERANCE)));

  tracker.period.set(select(settled.or(changes), general, proposed));
  const period = rounded(tracker.period);
  const expected = rounded(tracker.startPhase.mul(period));
  tracker.phase.set(
    bestPhase(accentsOfRound.address, period, settled.and(changes.not()), expected, tracker.spread),
  );
  when(
    changes,
    () => {
      tracker.context.set(rounded(proposed));
      schedule(tracker, Stage.refocus, BLOCKS_PER_PASS);
    },
    () => scheduleCorrection(tracker),
  );
}

function refocus(tracker: TrackerView): void {
  tracker.spread.set(f32(rounded(tracker.period)).div(4));
  scheduleCorrection(tracker);
}

function correct({ period, phase, clock }: TrackerView, pulse: PulseView): void {
  const { blockSize, sampleRate } = target().config;
  const frameSeconds = f32(0.01161 / Math.fround(singleRate() / 44100));
  const tempo = f32(f64(period.mul(frameSeconds)).divInto(1));
  const elapsed = f32(clock).mul(blockSize).div(sampleRate).add(frameSeconds.mul(NEIGHBOURS));
  const beats = f32(phase).div(rounded(period)).add(elapsed.mul(tempo));
  pulse.tempo.set(tempo);
  pulse.step.set(tempo.mul(blockSize).div(sampleRate));
  pulse.phase.set(beats.sub(beats.floor()));
}

const runStage = procedure('BeatTrack stage', [i32, i32, i32], (frame, address, pulse) => {
  const tracker = view(Tracker, address);
  switchOn(tracker.stage, [
    () => findPeriod(frame, tracker),
    () => refocus(tracker),
    () => correct(tracker, view(Pulse, pulse)),
  ]);
});

export const BeatTrack = ugen(
  'BeatTrack',
  { rates: 'kr', inputs: ['chain', 'lock'] },
  (u, { chain, lock }) => {
    const [tracker, pulse, memory] = [u.record(Tracker), newPulse(u), silentFloats(u, i32(FLOATS))];
    u.onStart(() => {
      tracker.memory.set(memory.address);
      tracker.context.set(NO_CONTEXT);
    });
    u.startWith(() => [0, 0, 0, FIRST_TEMPO].map((value) => f32(value)));

    when(tracker.clock.lt(tracker.due), () => {
      tracker.clock.set(tracker.clock.add(1));
      when(tracker.clock.eq(tracker.due), () => runStage(u.frame, tracker.address, pulse.address));
    });
    onFrame(u, chain, () => listen(u.frame, chain, tracker.address, pulse.phase));
    const { ticks, tempo } = metronome(u, pulse, lock);
    return [...ticks, tempo];
  },
);
