/** One grain: its sound, under a window, between two neighbouring outputs. */
import { target } from '../../../memory/target.js';
import { workspaceOf } from '../../runtime/context.js';
import {
  type Float,
  type Floats,
  type Int,
  type View,
  cos,
  f32,
  f64,
  findBuffer,
  fit,
  floats,
  i32,
  lockBuffer,
  polynomial,
  procedure,
  range,
  select,
  sin,
  struct,
  truncated,
  variable,
  view,
  when,
  wrap,
} from '../kit.js';
import { Points, TURN, lanes, readFrames } from './read-frames.js';

const FIELDS = {
  /** In samples. The window spans the fraction too. */
  length: 'f64',
  /** The samples played so far, and those still to play. */
  age: 'i32',
  remaining: 'i32',
  /** The number of a buffer, or below zero for a Hann window. */
  window: 'f32',
  /** For the Hann window: `1 / length`, and the pull that makes a sine of a mass on a spring, eight samples a step. */
  windowStep: 'f32',
  stiffness: 'f32',
  /** It sounds in this output with `gain`, and in the next with `nextGain`. */
  output: 'i32',
  gain: 'f32',
  nextGain: 'f32',
} as const;

/** What every kind of grain has. The fields of its own sound follow. */
export const Grain = struct(FIELDS);
export type GrainView = View<typeof FIELDS>;

export const HANN = -1;
const SHORTEST_GRAIN = 4;

/** Two places in the thread's workspace, each for a block of samples and a turn to spare. */
export const soundSpace = (frame: Int): Floats => workspaceOf(frame);
const windowSpace = (frame: Int): Floats => workspaceOf(frame).from(target().config.blockSize + TURN);

/** (grain, samples, window). As in scsynth, a grain too long to count is over at once. */
export const beginGrain = procedure('beginGrain', [i32, f64, f32], (address, samples, window) => {
  const grain = view(Grain, address);
  const length = f64(SHORTEST_GRAIN).max(samples);
  grain.length.set(length);
  grain.age.set(0);
  grain.remaining.set(truncated(length).max(0));
  grain.window.set(window);
  grain.windowStep.set(length.divInto(1));
  grain.stiffness.set(arch(length.divInto(4)).squared().mul(4));
});

/** (grain, outputs, pan, amp): at equal power, as Pan2 does for two outputs, and PanAz for more. */
export const panGrain = procedure('panGrain', [i32, i32, f32, f32], (address, outputs, pan, amp) => {
  const grain = view(Grain, address);
  const around = wrap(pan.mul(0.5), 0, 1).mul(outputs).add(0.5);
  const between = select(outputs.eq(2), pan.mul(0.5).add(0.5).clip(0, 1), around.sub(around.floor()));
  const angle = select(outputs.eq(1), 0, between.mul(Math.PI / 2));
  const output = i32(around);
  grain.output.set(select(outputs.gt(2).and(output.below(outputs)), output, 0));
  grain.gain.set(cos(angle).mul(amp));
  grain.nextGain.set(sin(angle).mul(amp));
});

/** `sin(πt) / q` in `q = t (1 - t)`, which keeps the digits of a window's quiet ends. */
const ARCH_TERMS = fit((q) => Math.cos(Math.PI * Math.sqrt(0.25 - q)) / q, 0, 0.25, 4);

/** `sin(πt)` for `t` from 0 to 1. */
function arch(t: Float): Float {
  const q = t.mul(t.subFrom(1));
  return q.mul(polynomial(q, ARCH_TERMS));
}

/**
 * Each call gives the next four samples of a grain's Hann window, which leaves out its opening zero.
 * Two springs take turns, so that neither waits for its own last step.
 */
function hannWindow({ age, windowStep, stiffness }: GrainView): () => Float {
  const pull = stiffness.get();
  const sines = [1, 5, 9, 13].map((ahead) => arch(f32(lanes().add(age.add(ahead))).mul(windowStep)));
  const [now, next] = [0, 1].map((i) => ({
    sine: variable(f32, sines[i]),
    slope: variable(f32, sines[i + 2].sub(sines[i])),
  }));
  return () => {
    const window = now.sine.squared();
    const sine = now.sine.add(now.slope);
    const slope = now.slope.sub(sine.mul(pull));
    now.sine.set(next.sine);
    now.slope.set(next.slope);
    next.sine.set(sine);
    next.slope.set(slope);
    return window;
  };
}

/** (frame, grain, count): the next samples of a grain's window buffer, which reads as zeros if it is gone. */
const readWindow = procedure('readGrainWindow', [i32, i32, i32], (frame, address, count) => {
  const { window, length, age } = view(Grain, address);
  const buffer = findBuffer(frame, window);
  lockBuffer(buffer, 'read', () => {
    const rate = f64(buffer.samples).div(length);
    const source = { samples: buffer.data, frames: buffer.samples, stride: 1, points: i32(Points.linear) };
    readFrames(windowSpace(frame), count, source, rate.mul(age), rate);
  });
});

/**
 * (frame, grain, sound, count, outputs, outputCount): adds to the outputs, which lie a block apart.
 * It may add zeros to three samples beyond `count`.
 */
export const mixGrain = procedure(
  'mixGrain',
  [i32, i32, i32, i32, i32, i32],
  (frame, address, sound, count, outputs, outputCount) => {
    const grain = view(Grain, address);
    const next = grain.output.add(1);
    const sides = [
      { output: grain.output.get(), gain: grain.gain.get() },
      { output: select(next.lt(outputCount), next, 0), gain: grain.nextGain.get() },
    ].map(({ output, gain }) => ({ to: floats(outputs).from(output.mul(target().config.blockSize)), gain }));

    const under = (window: (index: Int, ahead: number) => Float) => {
      const addTo = (some: typeof sides) => () => {
        const windowed = (i: Int, ahead: number) => floats(sound).vectorAt(i, ahead).mul(window(i, ahead));
        const add = (i: Int, ahead: number, sample: Float) => {
          for (const { to, gain } of some) {
            const sum = to.vectorAt(i, ahead);
            sum.set(sum.add(sample.mul(gain)));
          }
        };
        const whole = count.and(-TURN);
        range(0, whole, TURN, (i) => {
          for (let ahead = 0; ahead < TURN; ahead += 4) add(i, ahead, windowed(i, ahead));
        });
        range(whole, count, 4, (i) => add(i, 0, select(lanes().add(i).lt(count), windowed(i, 0), 0)));
      };
      when(sides[1].gain.eq(0), addTo(sides.slice(0, 1)), addTo(sides));
    };
    when(
      grain.window.lt(0),
      () => under(hannWindow(grain)),
      () => {
        readWindow(frame, address, count);
        const window = windowSpace(frame);
        under((i, ahead) => window.vectorAt(i, ahead));
      },
    );
  },
);
