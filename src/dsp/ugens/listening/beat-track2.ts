/**
 * BeatTrack2. Twice a second a round begins, which tries one template per block on each feature.
 * The features then vote, and the winner sets the clock if it bears out the last round's.
 */
import { readControlBus } from '../../runtime/buses.js';
import { silentFloats } from '../fft/memory.js';
import {
  type Float,
  type Int,
  f32,
  f64,
  floats,
  i32,
  kernel,
  repeat,
  select,
  truncated,
  ugen,
  variable,
  view,
  when,
  withBuffer,
} from '../kit.js';
import {
  GROOVES,
  Listening,
  Match,
  REACH,
  TEMPI,
  blockSeconds,
  periodOf,
  tryTemplate,
} from './beat-templates.js';
import { Metronome } from './metronome.js';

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

export const BeatTrack2 = ugen(
  'BeatTrack2',
  { rates: 'kr', inputs: ['bus', 'numfeatures', 'windowsize', 'phaseaccuracy', 'lock', 'weightingscheme'] },
  (u, { bus, numfeatures, windowsize, phaseaccuracy, lock, weightingscheme }) => {
    const count = u.state(i32, () => i32(numfeatures).clip(1, MOST_FEATURES));
    const listening = u.record(Listening);
    u.onStart(() => {
      listening.window.set(windowsize.clip(0, LONGEST_WINDOW));
      listening.phaseStep.set(phaseaccuracy.max(1 / MOST_PHASES));
      // The window may end a slow beat ago.
      listening.length.set(i32(f32(f64(listening.window).add(1.1)).div(blockSeconds())).max(2 * REACH));
    });
    const ringSize = listening.length.add(2 * REACH);
    const rings = silentFloats(u, ringSize.mul(count));
    const matches = silentFloats(u, count.mul(Match.bytes / 4)).address;
    const forEachFeature = (visit: (match: ReturnType<typeof matchAt>, ring: Int, feature: Int) => void) =>
      repeat(count, (feature) =>
        visit(matchAt(matches, feature), rings.from(feature.mul(ringSize)).address, feature),
      );
    u.onStart(() => forEachFeature((match) => match.tempo.set(FALLBACK_TEMPO)));
    const [written, template] = [u.state(i32), u.state(i32, TEMPLATES + 1)];
    const [elapsed, period] = [u.state(f32), u.state(f32, 0.5)];
    // The first round is compared with these, as in scsynth.
    const last = { period: u.state(f32, 0.3), age: u.state(f32, 0.2) };
    const metronome = new Metronome(u);
    u.startWith(() => [0, 0, 0, 2, 0, 0].map(f32));
    u.costs(2000);

    u.uses('controlBuses', 'read', {
      first: bus,
      count: Math.min(Math.max(Math.trunc(numfeatures.constant ?? Infinity) || 1, 1), MOST_FEATURES),
    });
    forEachFeature((_, ring, feature) => {
      const value = readControlBus(u.frame, i32(bus).add(feature), false);
      floats(ring).at(written).set(value);
      when(written.lt(2 * REACH), () => floats(ring).at(written.add(listening.length)).set(value));
    });

    elapsed.set(elapsed.add(blockSeconds()));
    when(elapsed.gt(ROUND_SECONDS), () => {
      elapsed.set(elapsed.sub(ROUND_SECONDS));
      listening.now.set(written);
      template.set(0);
      forEachFeature((match) => {
        match.lastTempo.set(match.tempo);
        match.tempo.set(FALLBACK_TEMPO);
        match.phase.set(0);
        for (const score of [match.score, match.runnerUp]) score.set(LOWEST_SCORE);
      });
    });
    written.set(written.add(1).rem(listening.length));

    const tempo = template.div(GROOVES);
    const weight = variable(f32, 1);
    withBuffer(u, weightingscheme, 'read', (weights) =>
      when(tempo.lt(weights.samples), () => weight.set(floats(weights.data).at(tempo))),
    );
    when(template.lt(TEMPLATES), () =>
      forEachFeature((match, ring) =>
        tryTemplate(listening.address, ring, match.address, tempo, template.rem(GROOVES), weight),
      ),
    );
    when(template.eq(TEMPLATES), () => {
      const winner = matchAt(matches, elect(matches, count));
      const found = {
        period: periodOf(winner.tempo),
        age: listening.phaseStep.mul(winner.phase).add(f32(TEMPLATES).mul(blockSeconds())),
      };
      // As in scsynth, both phases are measured in the clock's old period, and are not compared across a beat.
      const phaseOf = (age: Float) => age.div(period).sub(age.div(period).trunc());
      const drift = phaseOf(found.age)
        .sub(phaseOf(last.age.add(ROUND_SECONDS)))
        .abs();
      const agrees = drift.lt(listening.phaseStep.div(last.period).mul(2));
      when(agrees.and(found.period.sub(last.period).abs().lt(NEAR_PERIOD)), () => {
        metronome.set(last.period, phaseOf(found.age));
        period.set(last.period);
      });
      last.period.set(found.period);
      last.age.set(found.age);
    });
    template.set(template.add(1).min(TEMPLATES + 1));

    const heard = metronome.tick(lock);
    return [...heard.ticks, heard.tempo, heard.phase, f32(0)];
  },
);
