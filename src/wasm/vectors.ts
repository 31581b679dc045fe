/** Explicit four-lane vectors, for kernels such as the FFT. All arithmetic works on them lane by lane. */
import { type Instr, typeOf } from './ir.js';
import { EACH_LANE } from './lanes.js';
import type { Floats } from './places.js';
import { emit, fromLanes, laneOf, shuffleLanes, splat } from './recorder.js';
import { Bool, Float, type Int, type Value, handleOf } from './values.js';

type Four<T> = readonly [T, T, T, T];
type Plain<T> = T extends Float ? Float : T extends Int ? Int : Bool;

const like = <T extends Value>(it: Instr) => handleOf(typeOf(it), it) as Plain<T>;

export function vector<T extends Value>(...lanes: Four<T>): Plain<T> {
  return like<T>(fromLanes((index) => lanes[index].instr));
}

export function broadcast<T extends Value>(value: T): Plain<T> {
  return like<T>(splat(value.instr));
}

/** The float at a constant index, in all four lanes. Unlike `broadcast` of a cell, it is one instruction. */
export function broadcastAt({ address }: Floats, index: number): Float {
  return new Float(emit('load', { type: 'f32', wide: true, args: [address.instr], imm: 4 * index }));
}

/** The first two floats of each array. */
export function pairsAt(low: Floats, high: Floats): Float {
  return new Float(emit('load', { type: 'f32', wide: true, args: [low.address.instr, high.address.instr] }));
}

export function lane<T extends Value>(value: T, index: number): Plain<T> {
  return like<T>(laneOf(value.instr, index));
}

export const lanesOf = <T extends Value>(value: T): Plain<T>[] =>
  EACH_LANE.map((index) => lane(value, index));

/** Picks four lanes of single floats or integers: 0 to 3 from `a`, 4 to 7 from `b`. */
export function shuffle<T extends Float | Int>(a: T, b: T, picks: Four<number>): Plain<T> {
  return like<T>(shuffleLanes(a.instr, b.instr, picks));
}

export function transpose([a, b, c, d]: readonly Float[]): Float[] {
  const low = [shuffle(a, b, [0, 4, 1, 5]), shuffle(c, d, [0, 4, 1, 5])];
  const high = [shuffle(a, b, [2, 6, 3, 7]), shuffle(c, d, [2, 6, 3, 7])];
  return [low, high].flatMap(([x, y]) => [shuffle(x, y, [0, 1, 4, 5]), shuffle(x, y, [2, 3, 6, 7])]);
}

function reduce(op: 'any' | 'all', condition: Bool): Bool {
  const it = condition.instr;
  return new Bool(it.wide ? emit(op, { type: 'bool', args: [it] }) : it);
}

export const anyLane = (condition: Bool): Bool => reduce('any', condition);
export const allLanes = (condition: Bool): Bool => reduce('all', condition);
