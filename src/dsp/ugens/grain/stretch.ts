/** Grains are worked out in stretches, each from exact values. Within one, single precision is enough. */
import { target } from '../../../memory/target.js';
import {
  type Float,
  type Floats,
  type Int,
  type View,
  broadcast,
  cos,
  f32,
  floats,
  range,
  variable,
  vector,
} from '../kit.js';

export const STRETCH = 64;

/** The samples in one turn of an unrolled loop. Such a loop runs on to the end of its last turn. */
export const TURN = 16;

/** Each call gives the next four samples. It is called once for each four of a turn. */
export type Stream = () => Float;

export const lanes = (first = 0): Float => vector(f32(first), f32(first + 1), f32(first + 2), f32(first + 3));

export function inStretches(count: Int, visit: (done: Int | 0, length: Int) => void): void {
  if (target().config.blockSize <= STRETCH) visit(0, count);
  else range(0, count, STRETCH, (done) => visit(done, count.sub(done).min(STRETCH)));
}

/** Visits `count` samples by fours. `at` gives the present four of any array. */
export function inTurns(count: Int, visit: (at: (array: Floats) => ReturnType<Floats['at']>) => void): void {
  range(0, count.shl(2), 4 * TURN, (bytes) => {
    for (let ahead = 0; ahead < TURN; ahead += 4)
      visit((array) => floats(array.address.add(bytes)).vectorAt(ahead));
  });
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
