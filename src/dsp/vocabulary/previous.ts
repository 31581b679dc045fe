import { type Float, type Int, f32, f64, i32 } from '../../wasm/index.js';
import type { Unit } from '../builder/unit.js';

/** What a value was in the last block. At the start, it is the value itself. */
export function previous(u: Unit, value: Float): Float;
export function previous(u: Unit, value: Int): Int;
export function previous(u: Unit, value: Float | Int): Float | Int {
  const kind = 'isDouble' in value ? (value.isDouble ? f64 : f32) : i32;
  const kept = u.state(kind as typeof f32, value);
  const last = kept.get();
  kept.set(value);
  return last;
}
