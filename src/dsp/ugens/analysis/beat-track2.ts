/**
 * BeatTrack2: twice a second, a round tries templates of sixteenths at every tempo and phase against the
 * recent past of some control buses. It takes one tempo and groove in each block, and then the buses vote.
 */
import { target } from '../../../memory/target.js';
import { readControlBus } from '../../runtime/buses.js';
import { workspaceOf } from '../../runtime/context.js';
import { silentFloats } from '../fft/memory.js';
import {
  type Float,
  type Int,
  type IntLike,
  type View,
  f32,
  f64,
  findBuffer,
  floats,
  i32,
  lockBuffer,
  procedure,
  repeat,
  repeatInVectors,
  select,
  struct,
  truncated,
  ugen,
  variable,
  view,
  when,
  zeroBytes,
} from '../kit.js';
import { bestOf } from './arrays.js';
import { FIRST_TEMPO, Pulse, type PulseView, metronome, newPulse } from './metronome.js';

const [SLOWEST_BPM, TEMPI] = [60, 120];
const SIXTEENTHS = [
  { straight: 0, swung: 0, weight: 1 },
  { straight: 0.25, swung: 0.32, weight: 0.5 },
  { straight: 0.5, swung: 0.5, weight: 0.9 },
  { straight: 0.75, swung: 0.82, weight: 0.6 },
];
const TEMPLATES = 2 * TEMPI;
/** Spreads each value over the blocks around it, so that a near miss counts too. */
const BLUR = [0.05, 0.1, 0.3, 0.7, 1, 0.7, 0.3, 0.1, 0.05];
const REACH = BLUR.length >> 1;
const ROUND_SECONDS = 0.5;
const IDLE = TEMPLATES + 1;
const NO_SCORE = -9999;
/** These bound the work of a block. */
const [MOST_FEATURES, MOST_PHASES, LONGEST_WINDOW_SECONDS] = [256, 1000, 60];

const TRACKER = {
  features: 'i32',
  featureCount: 'i32',
  /** The length of the rings, their newest place, and that place when the round began. */
  length: 'i32',
  head: 'i32',
  origin: 'i32',
  /** In seconds. */
  window: 'f32',
  phaseStep: 'f32',
  sinceRound: 'f32',
  period: 'f32',
  /** The buffer with a weight for each tempo. */
  weights: 'i32',
  template: 'i32',
  /** What the last round expects this one to find. */
  expectedPeriod: 'f32',
  expectedPhase: 'f32',
} as const;
const Tracker = struct(TRACKER);
type TrackerView = View<typeof TRACKER>;

/** A bus's best match in this round. Two rings follow it: the bus's values, and those blurred. */
const Feature = struct({ score: 'f32', runnerUp: 'f32', tempo: 'i32', phase: 'i32', lastTempo: 'i32' });

const floatsPerFeature = ({ length }: TrackerView) => length.shl(1).add(Feature.bytes / 4);

function featureOf(tracker: TrackerView, index: Int) {
  const place = floats(tracker.features).from(index.mul(floatsPerFeature(tracker)));
  const values = place.from(Feature.bytes / 4);
  return Object.assign(view(Feature, place.address), { values, blurred: values.from(tracker.length) });
}

const eachFeature = (
  tracker: TrackerView,
  visit: (feature: ReturnType<typeof featureOf>, index: Int) => void,
) => repeat(tracker.featureCount, (index) => visit(featureOf(tracker, index), index));

const blockSeconds = () => f32(target().config.blockSize / target().config.sampleRate);
const periodOf = (tempo: Int) => f32(tempo.add(SLOWEST_BPM)).divInto(60);

/** The place so many blocks before another, up to a whole ring either way. */
function earlier(place: Int, blocks: IntLike, length: Int): Int {
  const back = place.sub(blocks);
  return select(back.lt(0), back.add(length), select(back.lt(length), back, back.sub(length)));
}

function record(frame: Int, tracker: TrackerView, bus: Int): void {
  const [head, length] = [tracker.head.get(), tracker.length.get()];
  // The first templates come before the origin's neighbours do. As in scsynth, they see the ring's oldest values.
  const places = select(tracker.template.lt(REACH), i32(REACH + 1), 1);
  eachFeature(tracker, ({ values, blurred }, index) => {
    values.at(head).set(readControlBus(frame, bus.add(index), false));
    repeat(places, (i) => {
      const place = earlier(head, i.subFrom(REACH), length);
      const terms = BLUR.map((weight, k) => values.at(earlier(place, REACH - k, length)).mul(weight));
      blurred.at(place).set(terms.reduce((total, term) => total.add(term)));
    });
  });
}

function forgetMatches(tracker: TrackerView): void {
  eachFeature(tracker, ({ score, runnerUp, tempo, phase, lastTempo }) => {
    lastTempo.set(tempo);
    tempo.set(TEMPI / 2);
    phase.set(0);
    score.set(NO_SCORE);
    runnerUp.set(NO_SCORE);
  });
}

function weightOf(frame: Int, { weights }: TrackerView, tempo: Int): Float {
  const [buffer, weight] = [findBuffer(frame, f32(weights)), variable(f32, 1)];
  lockBuffer(buffer, 'read', () =>
    when(tempo.lt(buffer.samples), () => weight.set(floats(buffer.data).at(tempo))),
  );
  return weight;
}

function tryTemplate(frame: Int, tracker: TrackerView): void {
  const [tempo, swings] = [tracker.template.shr(1), tracker.template.and(1).ne(0)];
  const [period, phaseStep] = [periodOf(tempo), tracker.phaseStep.get()];
  const [origin, length] = [tracker.origin.get(), tracker.length.get()];
  const phases = i32(period.div(phaseStep)).clip(0, MOST_PHASES);
  const [scores, tempoWeight] = [workspaceOf(frame), weightOf(frame, tracker, tempo)];
  eachFeature(tracker, (feature) => {
    zeroBytes(scores.address, phases.shl(2));
    repeat(i32(tracker.window.div(period)), (beat) =>
      repeatInVectors(phases.add(3).and(-4), (phase) => {
        const beatSeconds = f32(phase).mul(phaseStep).add(period.mul(beat));
        const terms = SIXTEENTHS.map(({ straight, swung, weight }) => {
          const seconds = beatSeconds.add(select(swings, swung, straight).mul(period));
          const blocks = i32(seconds.div(blockSeconds()).add(0.5)).clip(0, length);
          return feature.blurred.at(earlier(origin, blocks, length)).mul(weight);
        });
        scores.at(phase).set(terms.reduce((total, term) => total.add(term), scores.at(phase)));
      }),
    );
    repeat(phases, (phase) => {
      const score = scores.at(phase).mul(tempoWeight);
      when(score.gt(feature.runnerUp), () => feature.runnerUp.set(score.min(feature.score)));
      when(score.gt(feature.score), () => {
        feature.score.set(score);
        feature.tempo.set(tempo);
        feature.phase.set(phase);
      });
    });
  });
}

/** A feature gets a vote from each like tempo in this round and the last, and more for a clear lead. */
function votesFor(tracker: TrackerView, index: Int): Float {
  const { score, runnerUp, tempo } = featureOf(tracker, index);
  const isLike = (other: Int) => i32(other.sub(tempo).abs().lt(5));
  // The loop counts the feature's own tempo too.
  const votes = variable(i32, -1);
  eachFeature(tracker, (other) => votes.set(votes.add(isLike(other.tempo)).add(isLike(other.lastTempo))));
  return f32(votes.add(select(runnerUp.eq(0), i32(0), truncated(score.div(runnerUp)))));
}

/** The pulse follows the winner only if the last round predicted it. */
function decide(tracker: TrackerView, pulse: PulseView): void {
  const { period, phaseStep, expectedPeriod, expectedPhase } = tracker;
  const winner = featureOf(
    tracker,
    bestOf(tracker.featureCount, (index) => votesFor(tracker, index), 0),
  );
  const sinceBeat = phaseStep.mul(winner.phase).add(blockSeconds().mul(TEMPLATES));
  const phaseAfter = (seconds: Float) => seconds.div(period).sub(seconds.div(period).trunc());
  const [foundPeriod, foundPhase] = [periodOf(winner.tempo), phaseAfter(sinceBeat)];
  const inPhase = foundPhase.sub(expectedPhase).abs().lt(phaseStep.mul(2).div(expectedPeriod));
  when(inPhase.and(f64(foundPeriod.sub(expectedPeriod)).abs().lt(0.04)), () => {
    period.set(expectedPeriod);
    pulse.phase.set(foundPhase);
    pulse.tempo.set(period.divInto(1));
    pulse.step.set(blockSeconds().div(period));
  });
  expectedPeriod.set(foundPeriod);
  expectedPhase.set(phaseAfter(sinceBeat.add(ROUND_SECONDS)));
}

const prepare = procedure('BeatTrack2 start', [i32, i32], (address, features) => {
  const tracker = view(Tracker, address);
  tracker.features.set(features);
  tracker.template.set(IDLE);
  tracker.period.set(1 / FIRST_TEMPO);
  tracker.expectedPeriod.set(0.3);
  tracker.expectedPhase.set(0.4);
  forgetMatches(tracker);
});

const track = procedure('BeatTrack2', [i32, i32, i32, i32], (frame, address, pulse, bus) => {
  const tracker = view(Tracker, address);
  const { head, sinceRound, template } = tracker;
  head.set(earlier(head, -1, tracker.length));
  sinceRound.set(sinceRound.add(blockSeconds()));
  when(sinceRound.gt(ROUND_SECONDS), () => {
    sinceRound.set(sinceRound.sub(ROUND_SECONDS));
    tracker.origin.set(head);
    template.set(0);
    forgetMatches(tracker);
  });
  record(frame, tracker, bus);
  when(template.lt(TEMPLATES), () => tryTemplate(frame, tracker));
  when(template.eq(TEMPLATES).and(tracker.featureCount.gt(0)), () => decide(tracker, view(Pulse, pulse)));
  template.set(template.add(1).min(IDLE));
});

export const BeatTrack2 = ugen(
  'BeatTrack2',
  { rates: 'kr', inputs: ['bus', 'numfeatures', 'windowsize', 'phaseaccuracy', 'lock', 'weightingscheme'] },
  (u, { bus, numfeatures, windowsize, phaseaccuracy, lock, weightingscheme }) => {
    const whole = (x: Float) => i32(x.add(0.001));
    const [tracker, pulse] = [u.record(Tracker), newPulse(u)];
    u.onStart(() => {
      tracker.featureCount.set(whole(numfeatures).clip(0, MOST_FEATURES));
      tracker.window.set(windowsize.clip(0, LONGEST_WINDOW_SECONDS));
      // The phases of the slowest tempo reach a second further back, and the blur a little more.
      tracker.length.set(i32(f32(f64(tracker.window).add(1.1)).div(blockSeconds())).max(BLUR.length));
      tracker.phaseStep.set(phaseaccuracy);
      // Whatever its help says, scsynth takes a negative scheme for buffer 0, and is flat only while that is empty.
      tracker.weights.set(
        select(whole(weightingscheme).lt(target().config.buffers), whole(weightingscheme), 0),
      );
    });
    const floatCount = u.state(i32, () => tracker.featureCount.mul(floatsPerFeature(tracker)));
    const features = silentFloats(u, floatCount);
    u.onStart(() => prepare(tracker.address, features.address));
    u.startWith(() => [0, 0, 0, FIRST_TEMPO, 0, 0].map((value) => f32(value)));
    u.uses('controlBuses', 'read');
    u.locksBuffers('read', true);
    u.costs(500 * (numfeatures.constant ?? 1));

    track(u.frame, tracker.address, pulse.address, whole(bus));
    const { ticks, tempo, phase } = metronome(u, pulse, lock);
    // scsynth never reports the groove that won.
    return [...ticks, tempo, phase, f32(0)];
  },
);
