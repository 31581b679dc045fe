/** One grain: how long it lasts, its window, and its place between two neighbouring outputs. */
import { target } from '../../../memory/target.js';
import { workspaceOf } from '../../runtime/context.js';
import {
  type Int,
  type IntLike,
  type View,
  broadcast,
  cos,
  f32,
  f64,
  findBuffer,
  fit,
  floats,
  i32,
  lockBuffer,
  procedure,
  select,
  sin,
  struct,
  truncated,
  view,
  wrap,
} from '../kit.js';
import { Points, readFrames } from './read-frames.js';
import { type Stream, TURN, Twist, inAllLanes, lanes, resonate, setTwist, wholeTurns } from './stretch.js';

const FIELDS = {
  /** It sounds in two outputs, which lie so many bytes after the first. These four are compared as one vector. */
  output: 'i32',
  nextOutput: 'i32',
  gain: 'f32',
  nextGain: 'f32',
  /** In samples. The window spans the fraction too. */
  length: 'f64',
  /** The samples played so far, and those still to play. */
  age: 'i32',
  remaining: 'i32',
  /** The number of a buffer, or below zero for a Hann window. */
  window: 'f32',
  /** For the Hann window, which is the square of a sine: `1 / length`, and that sine's twist. */
  windowStep: 'f32',
  ...Twist,
  /** Which of its kind's gaits may play it. */
  gait: 'i32',
} as const;

/** What every kind of grain has. The fields of its own sound follow. */
export const Grain = struct(FIELDS);
export type GrainView = View<typeof FIELDS>;

export const HANN = -1;
export const NO_GAIT = -1;
const SHORTEST_GRAIN = 4;

/** The floats from one output to the next: a block, and room for a last turn to run on. */
export const outputFloats = (): number => wholeTurns(target().config.blockSize) + TURN;

/** Parts of the thread's workspace. Each holds a block of samples and a turn to spare, and two turns at least. */
export function spacesOf(frame: Int) {
  const first = workspaceOf(frame);
  const [sound, window, sum, place, saved] = [0, 1, 2, 3, 4].map((i) => first.from(i * outputFloats()));
  return { sound, window, sum, place, saved };
}

/** (grain, samples, window). As in scsynth, a grain too long to count is over at once. */
export const beginGrain = procedure('beginGrain', [i32, f64, f32], (address, samples, window) => {
  const grain = view(Grain, address);
  const length = f64(SHORTEST_GRAIN).max(samples);
  grain.length.set(length);
  grain.age.set(0);
  grain.remaining.set(truncated(length).max(0));
  grain.window.set(window);
  grain.windowStep.set(length.divInto(1));
  setTwist(grain, length.divInto(Math.PI));
});

/** `sin(πt) / q` in `q = t (1 - t)`, which keeps the digits of a window's quiet ends. */
const ARCH_TERMS = fit((q) => Math.cos(Math.PI * Math.sqrt(0.25 - q)) / q, 0, 0.25, 4);

/** (grain, outputs, pan, amp): at equal power, as Pan2 does for two outputs, and PanAz for more. */
export const panGrain = procedure('panGrain', [i32, i32, f32, f32], (address, outputs, pan, amp) => {
  const grain = view(Grain, address);
  const around = wrap(pan.mul(0.5), 0, 1).mul(outputs).add(0.5);
  const between = select(outputs.eq(2), pan.mul(0.5).add(0.5).clip(0, 1), around.sub(around.floor()));
  const angle = select(outputs.eq(1), 0, between.mul(Math.PI / 2));
  const output = select(outputs.gt(2).and(i32(around).below(outputs)), i32(around), 0);
  const blockBytes = 4 * outputFloats();
  grain.output.set(output.mul(blockBytes));
  grain.nextOutput.set(select(output.add(1).lt(outputs), output.add(1), 0).mul(blockBytes));
  grain.gain.set(cos(angle).mul(amp));
  grain.nextGain.set(sin(angle).mul(amp));
});

/** A stretch of a grain's Hann window, which leaves out its opening zero. */
export function hannWindow(grain: GrainView, done: IntLike): Stream {
  const [age, step] = [f32(broadcast(grain.age.add(done))), broadcast(grain.windowStep)];
  const [one, terms] = [inAllLanes(1), ARCH_TERMS.map(inAllLanes)];
  const [first, second] = [1, 5].map((ahead) => {
    const t = age.add(lanes(ahead)).mul(step);
    const q = t.mul(one.sub(t));
    return q.mul(terms.reduceRight((sum, term) => sum.mulAdd(q, term)));
  });
  const sine = resonate(first, second, grain);
  return () => sine().squared();
}

/** (into, frame, grain, count): the next samples of a grain's window buffer, which reads as zeros if it is gone. */
export const readWindow = procedure(
  'readGrainWindow',
  [i32, i32, i32, i32],
  (into, frame, address, count) => {
    const { window, length, age } = view(Grain, address);
    const buffer = findBuffer(frame, window);
    lockBuffer(buffer, 'read', () => {
      const rate = f64(buffer.samples).div(length);
      const source = { samples: buffer.data, frames: buffer.samples, stride: 1, points: i32(Points.linear) };
      readFrames(floats(into), count, source, rate.mul(age), rate);
    });
  },
);
