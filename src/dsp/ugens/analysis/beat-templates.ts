/** Scores patterns of sixteenth notes against the recent past of a feature, after Laroche (2003). */
import {
  type Float,
  type Floats,
  type Int,
  f32,
  f64,
  floats,
  i32,
  procedure,
  repeat,
  select,
  struct,
  table,
  variable,
  vector,
  view,
  when,
} from '../kit.js';
import { blockSeconds } from './metronome.js';
import { sumOfLanes } from './reductions.js';

export const TEMPI = 120;
export const GROOVES = 2;
const SLOWEST_BPM = 60;

/** The seconds per beat of a tempo, by its number. */
export const periodOf = (tempo: Int): Float => f32(tempo.add(SLOWEST_BPM)).divInto(60);

/** In beats, straight and then swung. */
const sixteenths = table('BeatTrack2 sixteenths', 8, (i) => [0, 0.25, 0.5, 0.75, 0, 0.32, 0.5, 0.82][i]);
const ACCENTS = [1, 0.5, 0.9, 0.6];

/** A note is heard in its own block, and more faintly in so many on each side. */
export const REACH = 4;

function heardAround(blocks: Floats): Float {
  const flank = [0.05, 0.1, 0.3, 0.7].map(f32);
  const [rising, falling] = [
    vector(flank[0], flank[1], flank[2], flank[3]),
    vector(flank[3], flank[2], flank[1], flank[0]),
  ];
  return sumOfLanes(
    blocks
      .vectorAt(0)
      .mul(rising)
      .add(blocks.vectorAt(REACH + 1).mul(falling)),
  ).add(blocks.at(REACH));
}

/** A feature's best match in this round. `phase` counts steps back to the last beat. */
export const Match = struct({ score: 'f32', runnerUp: 'f32', tempo: 'i32', phase: 'i32', lastTempo: 'i32' });

/** `length` and `now` count blocks of the features' rings; the others are in seconds. */
export const Listening = struct({ length: 'i32', now: 'i32', window: 'f32', phaseStep: 'f32' });

/** Tries every phase of one tempo and groove. The ring's first `2 * REACH` values are repeated after its end. */
export const tryTemplate = procedure(
  'BeatTrack2 template',
  [i32, i32, i32, i32, i32, f32],
  (listening, ring, best, tempo, groove, weight) => {
    const { length, now, window, phaseStep } = view(Listening, listening);
    const match = view(Match, best);
    const period = periodOf(tempo);
    repeat(i32(period.div(phaseStep)), (phase) => {
      const sum = variable(f32);
      repeat(i32(window.div(period)), (beat) =>
        ACCENTS.forEach((accent, note) => {
          const offset = sixteenths().at(groove.shl(2), note).mul(period);
          const age = phaseStep.mul(phase).add(period.mul(beat)).add(offset);
          const first = now.sub(i32(f64(age.div(blockSeconds())).add(0.5))).sub(REACH);
          const wrapped = select(first.lt(0), first.add(length), first).max(0);
          sum.set(sum.add(heardAround(floats(ring).from(wrapped)).mul(accent)));
        }),
      );
      const score = sum.mul(weight);
      match.runnerUp.set(score.min(match.score).max(match.runnerUp));
      when(score.gt(match.score), () => {
        match.score.set(score);
        match.tempo.set(tempo);
        match.phase.set(phase);
      });
    });
  },
);
