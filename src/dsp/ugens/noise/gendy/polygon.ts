/** What the Gendys share: a wave that is a polygon, whose corners wander in level and in time. */
import type { Shape, Struct } from '../../../../wasm/struct.js';
import {
  type Float,
  type Inputs,
  type Int,
  type Random,
  type Unit,
  type View,
  f64,
  i32,
  random,
  repeat,
  select,
  view,
} from '../../kit.js';
import { strides } from './walk.js';

export const WALK_INPUTS = ['ampDist', 'durDist', 'ampShape', 'durShape'] as const;
export const POLYGON_INPUTS = ['ampScale', 'durScale', 'capacity', 'used'] as const;
type Common = (typeof WALK_INPUTS | typeof POLYGON_INPUTS)[number];

/** Each input as it is at the start of the block, and the two walks. */
export type Settings<Name extends string = never> = Record<Common | Name, Float> &
  Record<'levelStride' | 'timeStride', (chance: Float) => Float>;

export function settingsOf<Name extends string>(u: Unit, inputs: Inputs<Common | Name>): Settings<Name> {
  const held = Object.entries<Float>(inputs).map(([name, it]) => [name, it.get()]);
  return {
    ...(Object.fromEntries(held) as Record<Common | Name, Float>),
    levelStride: strides(u, inputs.ampDist, inputs.ampShape),
    timeStride: strides(u, inputs.durDist, inputs.durShape),
  };
}

/** More would stall the audio thread. */
const MOST_CORNERS = 65536;

export interface Polygon<S extends Shape> {
  /** There is one spare after the last. */
  at(index: Int): View<S>;
  /** How many corners are in use. */
  count(): Int;
}

/** Declares the corners. `place` draws where each one starts. */
export function polygon<S extends Shape>(
  u: Unit,
  s: Settings,
  layout: Struct<S>,
  place: (corner: View<S>, from: Random) => void,
): Polygon<S> {
  const capacity = u.state(i32, i32(s.capacity).clip(1, MOST_CORNERS));
  const first = u.allocate(() => capacity.add(1).mul(layout.bytes));
  const at = (index: Int) => view(layout, first.add(index.mul(layout.bytes)));
  u.onStart(() => repeat(capacity, (index) => place(at(index), random(u))));
  return { at, count: () => select(i32(s.used).sub(1).below(capacity), i32(s.used), capacity) };
}

export const along = (from: Float, to: Float, share: Float) =>
  f64(share).subFrom(1).mul(from).add(share.mul(to));
