/**
 * BeatTrack2. Twice a second a round begins, which tries one template per block on each feature.
 * The features then vote, and the winner sets the clock if it bears out the last round's.
 */
import { readControlBus } from '../../runtime/buses.js';
import {
  type Float,
  type Floats,
  type Input,
  type Int,
  type Unit,
  type Var,
  bufferReach,
  f32,
  f64,
  findBuffer,
  floats,
  i32,
  kernel,
  lockBuffer,
  repeat,
  select,
  silentFloats,
  truncated,
  ugen,
  variable,
  view,
  when,
} from '../kit.js';
import { GROOVES, Listening, Match, REACH, TEMPI, periodOf, tryTemplate } from './beat-templates.js';
import { FIRST_TEMPO, Metronome, blockSeconds } from './metronome.js';

const [MOST_FEATURES, MOST_PHASES, LONGEST_WINDOW] = [256, 1000, 60];
const ROUND_SECONDS = 0.5;
const TEMPLATES = TEMPI * GROOVES;
const LOWEST_SCORE = -9999;
/** 120 beats a minute. */
const FALLBACK_TEMPO = 60;
/** Tempi agree if they differ by less than so many beats per minute, and periods by so many seconds. */
const [NEAR_TEMPO, NEAR_PERIOD] = [5, 0.04];

const matchAt = (matches: Int, feature: Int) => view(Match, matches.add(feature.mul(Match.bytes)));

/** A feature gets a vote for each tempo near its own, now or in the last round, and more for a clear lead. */
const elect = kernel('BeatTrack2 vote', [i32, i32], i32, (matches, count) => {
  const [winner, most] = [variable(i32), variable(i32)];
  repeat(count, (feature) => {
    const { score, runnerUp, tempo } = matchAt(matches, feature);
    const votes = variable(i32, truncated(select(runnerUp.eq(0), 0, score.div(runnerUp))));
    repeat(count, (voter) => {
      const other = matchAt(matches, voter);
      for (const it of [other.tempo, other.lastTempo])
        votes.set(votes.add(i32(it.sub(tempo).abs().lt(NEAR_TEMPO))));
    });
    when(feature.eq(0).or(votes.gt(most)), () => {
      winner.set(feature);
      most.set(votes);
    });
  });
  return winner;
});

/** Each feature's recent past, in a ring, and its best match. */
class Features {
  readonly count: Int;
  readonly matches: Int;
  readonly #rings: Floats;
  readonly #length: Int;
  readonly #next: Var<Int>;

  constructor(
    private readonly u: Unit,
    private readonly wanted: Input,
    length: Int,
  ) {
    this.count = u.state(i32, () => i32(wanted).clip(1, MOST_FEATURES));
    this.#length = length;
    this.#rings = silentFloats(u, length.add(2 * REACH).mul(this.count));
    this.matches = silentFloats(u, this.count.mul(Match.bytes / 4)).address;
    this.#next = u.state(i32);
    u.onStart(() => this.forEach((match) => match.tempo.set(FALLBACK_TEMPO)));
  }

  forEach(visit: (match: ReturnType<typeof matchAt>, ring: Floats, feature: Int) => void): void {
    repeat(this.count, (feature) =>
      visit(
        matchAt(this.matches, feature),
        this.#rings.from(this.#length.add(2 * REACH).mul(feature)),
        feature,
      ),
    );
  }

  /** Takes this block's values from the buses, and returns their place in the rings. */
  record(first: Input): Int {
    const count = Math.min(Math.max(Math.trunc(this.wanted.constant ?? Infinity), 1), MOST_FEATURES) || 1;
    this.u.uses('controlBuses', 'read', { first, count });
    const place = this.#next.get();
    this.forEach((_, ring, feature) => {
      const value = readControlBus(this.u.frame, i32(first).add(feature), false);
      ring.at(place).set(value);
      when(place.lt(2 * REACH), () => ring.at(place.add(this.#length)).set(value));
    });
    this.#next.set(place.add(1).rem(this.#length));
    return place;
  }

  beginRound(): void {
    this.forEach((match) => {
      match.lastTempo.set(match.tempo);
      match.tempo.set(FALLBACK_TEMPO);
      match.phase.set(0);
      for (const score of [match.score, match.runnerUp]) score.set(LOWEST_SCORE);
    });
  }
}

/** A tempo's weight, from the buffer that the input names at the start. */
function weightOf(u: Unit, scheme: Input, tempo: Int): Float {
  u.locksBuffers('read', scheme.originName !== 'LocalBuf', scheme.isFixed ? bufferReach(scheme) : undefined);
  const weights = findBuffer(u.frame, u.state(f32, scheme));
  const weight = variable(f32, 1);
  lockBuffer(weights, 'read', () =>
    when(tempo.lt(weights.samples), () => weight.set(floats(weights.data).at(tempo))),
  );
  return weight.get();
}

/** Gives a function that ends a round. It sets the clock if the winner is what the last round's foretold. */
function confirmer(u: Unit, metronome: Metronome, phaseStep: Float) {
  const clockPeriod = u.state(f32, 0.5);
  // The first round is compared with these, as in scsynth.
  const [lastPeriod, lastAge] = [u.state(f32, 0.3), u.state(f32, 0.2)];
  // As in scsynth, phases are measured in the clock's old period, and are not compared across a beat.
  const phaseOf = (age: Float) => age.div(clockPeriod).sub(age.div(clockPeriod).trunc());
  return (winner: ReturnType<typeof matchAt>) => {
    const period = periodOf(winner.tempo);
    const age = phaseStep.mul(winner.phase).add(f32(TEMPLATES).mul(blockSeconds()));
    const drift = phaseOf(age).sub(phaseOf(lastAge.add(ROUND_SECONDS)));
    const inPhase = drift.abs().lt(phaseStep.div(lastPeriod).mul(2));
    when(inPhase.and(period.sub(lastPeriod).abs().lt(NEAR_PERIOD)), () => {
      metronome.set(lastPeriod.divInto(1), lastPeriod.divInto(blockSeconds()), phaseOf(age));
      clockPeriod.set(lastPeriod);
    });
    lastPeriod.set(period);
    lastAge.set(age);
  };
}

export const BeatTrack2 = ugen(
  'BeatTrack2',
  { rates: 'kr', inputs: ['bus', 'numfeatures', 'windowsize', 'phaseaccuracy', 'lock', 'weightingscheme'] },
  (u, { bus, numfeatures, windowsize, phaseaccuracy, lock, weightingscheme }) => {
    const listening = u.record(Listening);
    u.onStart(() => {
      listening.window.set(windowsize.clip(0, LONGEST_WINDOW));
      listening.phaseStep.set(phaseaccuracy.max(1 / MOST_PHASES));
      // The window may end a slow beat ago.
      listening.length.set(i32(f32(f64(listening.window).add(1.1)).div(blockSeconds())).max(2 * REACH));
    });
    const features = new Features(u, numfeatures, listening.length);
    const [elapsed, template] = [u.state(f32), u.state(i32, TEMPLATES + 1)];
    const metronome = new Metronome(u);
    const confirm = confirmer(u, metronome, listening.phaseStep);
    u.startWith(() => [0, 0, 0, FIRST_TEMPO, 0, 0].map(f32));
    u.costs(2000);

    const now = features.record(bus);
    elapsed.set(elapsed.add(blockSeconds()));
    when(elapsed.gt(ROUND_SECONDS), () => {
      elapsed.set(elapsed.sub(ROUND_SECONDS));
      listening.now.set(now);
      template.set(0);
      features.beginRound();
    });

    const [tempo, groove] = [template.div(GROOVES), template.rem(GROOVES)];
    const weight = weightOf(u, weightingscheme, tempo);
    when(template.lt(TEMPLATES), () =>
      features.forEach((match, ring) =>
        tryTemplate(listening.address, ring.address, match.address, tempo, groove, weight),
      ),
    );
    when(template.eq(TEMPLATES), () =>
      confirm(matchAt(features.matches, elect(features.matches, features.count))),
    );
    template.set(template.add(1).min(TEMPLATES + 1));

    const heard = metronome.tick(lock);
    return [...heard.ticks, heard.tempo, heard.phase, f32(0)];
  },
);
