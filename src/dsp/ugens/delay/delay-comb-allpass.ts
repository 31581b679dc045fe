/** DelayN, CombN and AllpassN, their L and C variants, and the Buf versions of all nine. */
import {
  type Float,
  type Input,
  type Int,
  type Unit,
  f32,
  f64,
  findBuffer,
  floats,
  i32,
  movedOn,
  powerOfTwoBelow,
  select,
  ugen,
  when,
  withBuffer,
} from '../kit.js';
import { RUNNERS, type Runners, runnersNamed } from './circuits.js';
import { Glide, type Times } from './glide.js';
import { type Line, Ring, allocateLine, quickFeedbackFor, snugSize } from './line.js';

type Limits = readonly [shortest: number, longest: Int];

const inSamples = (u: Unit, seconds: Float, [shortest, longest]: Limits) =>
  seconds.mul(u.sampleRate).clip(shortest, longest);

/** Declares how a unit follows its times. The result runs one block on a line. */
function follow(
  u: Unit,
  { one, still, moving, reading }: Runners,
  input: Input,
  times: Times,
  limits: Limits,
): (line: Line) => Float {
  const toSamples = (seconds: Float) => inSamples(u, seconds, limits);
  const { delayTime, decayTime } = times;
  const glide = delayTime.isAudio ? undefined : new Glide(u, times, toSamples);
  const decay = decayTime?.get();
  const delaysAndGains = () =>
    // In scsynth's N variants, a gain that moves alone does so a sample later.
    glide?.signals(glide.delayIsStill.and(reading.suffix === 'N')) ??
    u.samples(() => [toSamples(delayTime), decay ? quickFeedbackFor(delayTime, decay) : f32(0)]);
  u.costs(glide ? 30 : 150);
  return (line) => {
    if (u.length === 1) {
      const [delay, gain] = delaysAndGains();
      const ring = new Ring(line);
      return u.samples(() => one(ring, u.index, input, delay, gain));
    }
    const output = u.newSignal();
    const block = [
      line.samples.address,
      line.size,
      line.head,
      u.samplesOf(input).address,
      output.samples.address,
    ] as const;
    const move = () => {
      const [delays, gains] = delaysAndGains().map((signal) => u.samplesOf(signal).address);
      moving(...block, delays, gains);
    };
    if (glide) when(glide.still, () => still(...block, glide.delay.value, glide.gain.value), move);
    else move();
    return output;
  };
}

const timeInputs = ({ feedsBack }: Runners) =>
  feedsBack ? (['delayTime', 'decayTime'] as const) : (['delayTime'] as const);

const withOwnLine = (runners: Runners) =>
  ugen(
    runners.name,
    { rates: 'ar kr', inputs: ['input', 'maxDelayTime', ...timeInputs(runners)] },
    (u, { input, maxDelayTime, ...times }) => {
      const { feedsBack, reading } = runners;
      const bypassed = times.delayTime.eq(0).and(!feedsBack && times.delayTime.isFixed);
      const whole = allocateLine(u, () => f64(maxDelayTime).mul(u.sampleRate).add(1));
      const limits = [feedsBack ? reading.shortest : 1, whole.size] as const;
      const snug = () => snugSize(u, whole.size, inSamples(u, times.delayTime, limits));
      const line = times.delayTime.isFixed ? { ...whole, size: u.state(i32, snug) } : whole;
      const run = follow(u, runners, input, times, limits);
      u.startWith(() => select(bypassed, input, 0));
      const output = u.either(
        bypassed.not(),
        () => run(line),
        () => input,
      );
      line.head.set(movedOn(line, u.length));
      return output;
    },
  );

/** A multiple of any line's size, by which a count steps back before it overflows. */
const LAP = 2 ** 29;

/** It uses as much of the buffer as a power of two allows. */
const withLineInBuffer = (runners: Runners) =>
  ugen(
    `Buf${runners.name}`,
    { rates: runners.feedsBack ? 'ar' : 'ar kr', inputs: ['bufnum', 'input', ...timeInputs(runners)] },
    (u, { bufnum, input, ...times }) => {
      const size = powerOfTwoBelow(findBuffer(u.frame, bufnum).samples);
      const written = u.state(i32);
      const following = (chosen: Runners) =>
        follow(u, chosen, input, times, [chosen.reading.shortest, size.sub(1)]);
      const run = following(runners);
      // With an audio-rate time, scsynth's BufDelayC turns into BufDelayL once its buffer is full.
      const runWhenFull =
        runners.name === 'DelayC' && times.delayTime.isAudio && following(runnersNamed('DelayL'));
      u.startWith(() => 0);
      return withBuffer(u, bufnum, 'write', ({ data, samples }) => {
        when(data.eq(0), () => u.done.set(true));
        return u.either(data.ne(0), () => {
          const head = written.and(size.sub(1)).add(select(written.lt(size), 0, size));
          const line = { samples: floats(data), size, head };
          const output = runWhenFull
            ? u.either(
                written.lt(samples),
                () => run(line),
                () => runWhenFull(line),
              )
            : run(line);
          written.set(select(written.lt(2 * LAP), written, written.sub(LAP)).add(u.length));
          return output;
        });
      });
    },
  );

export const DELAYS = RUNNERS.flatMap((runners) => [withOwnLine(runners), withLineInBuffer(runners)]);
