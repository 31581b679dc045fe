/**
 * BeatTrack. Every 128 frames a round begins, which finds the beat's period and then its phase.
 * A round's stages last as many blocks as scsynth's, since its result is heard only at their end.
 */
import { target } from '../../../memory/target.js';
import { hasFrame, usesChains } from '../../vocabulary/spectral/chain.js';
import { type Float, type IntLike, bool, copyBytes, f32, i32, select, switchOn, ugen, when } from '../kit.js';
import { HISTORY, NEIGHBOURS, SALIENCE_BYTES, hearFrame } from './beat-salience.js';
import { CORRELATION_BYTES, LAGS, correlate, findAge, findPeriod } from './beat-search.js';
import { FIRST_TEMPO, Metronome, blockSeconds } from './metronome.js';

const ROUND_FRAMES = 128;
const STAGE_BLOCKS = 128;
const Stage = { idle: 0, correlate: 1, wait: 2, follow: 3, review: 4, restart: 5, align: 6, decide: 7 };

/**
 * The two-state model starts afresh once a rival period has differed from its own for three rounds.
 * scsynth's rival is always the shortest period, so that happens every third round, except in silence.
 */
const [RIVAL_PERIOD, TOLERANCE, ROUNDS_OF_DOUBT] = [0.375, 3.9, 3];

/** The hop of a 1024-point FFT, or at twice the rate of one twice as long, rounded as scsynth rounds it at 44.1 kHz. */
function frameSeconds(): number {
  const { sampleRate } = target().config;
  return 0.01161 * Math.fround(44100 / (sampleRate > 1.5 * 44100 ? sampleRate / 2 : sampleRate));
}

export const BeatTrack = ugen(
  'BeatTrack',
  { rates: 'kr', inputs: ['chain', 'lock'] },
  (u, { chain, lock }) => {
    usesChains(u, chain);
    u.costs(5 * target().config.blockSize);
    const [spectra, correlation] = [u.memory(SALIENCE_BYTES), u.memory(CORRELATION_BYTES)];
    const [history, snapshot] = [u.memory(4 * HISTORY), u.memory(4 * HISTORY)];
    const [frames, stage, step, blocks] = [u.state(i32, 1), u.state(i32), u.state(i32), u.state(i32)];
    const [tracking, restarted, doubts] = [u.state(bool), u.state(bool), u.state(i32)];
    const [period, spread, startPhase] = [u.state(f32, Infinity), u.state(f32), u.state(f32)];
    const metronome = new Metronome(u);
    u.startWith(() => [0, 0, 0, FIRST_TEMPO].map(f32));

    const wholeFrames = (span: Float) => i32(span.add(0.5));
    const enter = (next: IntLike) => {
      stage.set(next);
      step.set(0);
    };
    const atEnd = (finish: () => void) => when(step.eq(STAGE_BLOCKS), finish);

    const review = () => {
      doubts.set(doubts.add(i32(doubts.gt(0).or(period.sub(RIVAL_PERIOD).abs().gt(TOLERANCE)))));
      restarted.set(doubts.eq(ROUNDS_OF_DOUBT));
      doubts.set(doubts.rem(ROUNDS_OF_DOUBT));
      tracking.set(tracking.or(restarted));
      enter(select(restarted, i32(Stage.restart), select(tracking, i32(Stage.align), Stage.idle)));
    };

    const decide = () => {
      const whole = wholeFrames(period);
      const age = findAge(
        u.frame,
        snapshot,
        whole,
        wholeFrames(startPhase.mul(whole)),
        select(restarted, Infinity, spread),
      );
      const tempo = period.mul(frameSeconds()).divInto(1);
      const delay = f32(blocks)
        .mul(blockSeconds())
        .add(NEIGHBOURS * Math.fround(frameSeconds()));
      const phase = f32(age).div(whole).add(delay.mul(tempo));
      metronome.set(
        tempo,
        tempo.mul(target().config.blockSize).div(target().config.sampleRate),
        phase.sub(phase.trunc()),
      );
      enter(Stage.idle);
    };

    const lagsPerBlock = LAGS / STAGE_BLOCKS;
    const stages: Record<keyof typeof Stage, () => void> = {
      idle: () => step.set(0),
      correlate() {
        correlate(snapshot, correlation, step.sub(1).mul(lagsPerBlock), lagsPerBlock);
        atEnd(() => enter(Stage.wait));
      },
      wait: () => atEnd(() => enter(select(tracking, i32(Stage.follow), Stage.review))),
      follow: () =>
        atEnd(() => {
          period.set(findPeriod(u.frame, correlation));
          enter(Stage.review);
        }),
      review,
      restart: () =>
        atEnd(() => {
          period.set(findPeriod(u.frame, correlation));
          spread.set(f32(wholeFrames(period)).mul(0.25));
          enter(Stage.align);
        }),
      // The period of silence rounds to zero, so this stage never ends, and the clock runs on.
      align: () => when(step.eq(wholeFrames(period)), () => enter(Stage.decide)),
      decide,
    };
    for (const counter of [step, blocks]) counter.set(counter.add(1));
    switchOn(stage, Object.values(stages));

    when(hasFrame(chain), () => {
      hearFrame(u.frame, chain, spectra, history);
      frames.set(frames.add(1).rem(ROUND_FRAMES));
      when(frames.eq(0), () => {
        copyBytes(snapshot, history, 4 * HISTORY);
        startPhase.set(metronome.phase);
        blocks.set(0);
        enter(Stage.correlate);
      });
    });

    const heard = metronome.tick(lock);
    return [...heard.ticks, heard.tempo];
  },
);
