/** Grains are worked out in stretches, each from exact values. Within one, single precision is enough. */
import { target } from '../../../memory/target.js';
import {
  type Float,
  type Floats,
  type Int,
  type IntLike,
  type Var,
  type View,
  broadcast,
  cos,
  f32,
  floats,
  i32,
  range,
  table,
  variable,
} from '../kit.js';

export const STRETCH = 64;

/** The samples in one turn of an unrolled loop. Such a loop runs on to the end of its last turn. */
export const TURN = 16;

export const wholeTurns = (samples: number): number => Math.ceil(samples / TURN) * TURN;

/** Each call gives the next four samples. It is called for whole turns only. */
export type Stream = () => Float;

/** A constant vector from memory, which takes one instruction where V8 would build it with three or four. */
export const lanes = (first: number, step = 1): Float =>
  table(`lanes from ${first} by ${step}`, 4, (lane) => first + lane * step)()
    .vectorAt(0)
    .get();

export const inAllLanes = (value: number): Float => lanes(value, 0);

export function streamOf(samples: Floats): Stream {
  const address = variable(i32, samples.address);
  let ahead = 0;
  return () => {
    const four = floats(address.get()).vectorAt(ahead).get();
    ahead = (ahead + 4) % TURN;
    if (ahead === 0) address.set(address.add(4 * TURN));
    return four;
  };
}

export function inStretches(count: Int, visit: (done: Int | 0, length: Int) => void): void {
  if (target().config.blockSize <= STRETCH) visit(0, count);
  else if ((count.constant ?? 1) % STRETCH === 0)
    range(0, count, STRETCH, (done) => visit(done, i32(STRETCH)));
  else range(0, count, STRETCH, (done) => visit(done, count.sub(done).min(STRETCH)));
}

/** Visits `count` samples by fours, without a loop if they are a known few. `at` gives the present four of any array. */
export function byFours(count: Int, visit: (at: (array: Floats) => Var<Float>) => void): void {
  const straight = (samples: number, bytes: IntLike) => {
    for (let ahead = 0; ahead < samples; ahead += 4)
      visit((array) => floats(array.address.add(bytes)).vectorAt(ahead));
  };
  const known = count.constant ?? Infinity;
  if (known <= STRETCH) straight(wholeTurns(known), 0);
  else range(0, count.shl(2), 4 * TURN, (bytes) => straight(TURN, bytes));
}

/** Twice the cosine of the angle that a sine turns by in four samples, and what it loses in single precision. */
export const Twist = { twist: 'f32', twistError: 'f32' } as const;

export function setTwist({ twist, twistError }: View<typeof Twist>, radiansPerSample: Float): void {
  const exact = cos(radiansPerSample.mul(4)).mul(2);
  twist.set(exact);
  twistError.set(exact.sub(twist).mul((STRETCH / 4 - 1) / 2));
}

/**
 * Continues a sine from its first two vectors, by one instruction for each. Of every four, the last two come out
 * negated. A nudge at the start makes up for the twist's error by the end of a stretch.
 */
export function resonate(first: Float, second: Float, { twist, twistError }: View<typeof Twist>): Stream {
  const [a, b] = [first, first.mulAdd(twistError, second)].map((it) => variable(f32, it));
  const factor = broadcast(twist);
  let calls = 0;
  return () => {
    const now = calls++ % 2 === 0 ? a : b;
    const value = now.get();
    now.set(now === a ? b.mulSubFrom(factor, a) : a.mulAdd(factor, b));
    return value;
  };
}
