/** Branches, loops and functions of generated code. A value made inside one is gone after it. */
import type { Assignable, Bool, BoolLike, Int, IntLike, Kind, Value } from './values.js';

export function when(condition: BoolLike, then: () => void, otherwise?: () => void): void;
/** Runs the case with that index, or none. */
export function switchOn(index: Int, cases: readonly (() => void)[]): void;
export function repeat(count: IntLike, body: (index: Int) => void): void;
/** `for (i = from; i < to; i += step)`. */
export function range(from: IntLike, to: IntLike, step: IntLike, body: (index: Int) => void): void;
/** It must end soon, whatever the inputs: nothing can stop it. */
export function loopWhile(condition: () => Bool, body: () => void): void;
/** Leaves the innermost loop. */
export function breakIf(condition?: BoolLike): void;
/** Leaves a kernel early; never a UGen. A kernel that has a result must be given one, of its exact type. */
export function returnIf(condition: BoolLike, result?: Value): void;

type Parameters<P extends readonly Kind[]> = { [K in keyof P]: P[K] extends Kind<infer T> ? T : never };
type Arguments<P extends readonly Kind[]> = {
  [K in keyof P]: P[K] extends Kind<infer T> ? Assignable<T> : never;
};

/** A function that is compiled once and called. Define it outside any UGen, by a name of its own within the plug-in. */
export function kernel<const P extends readonly Kind[], R extends Value>(
  name: string,
  params: P,
  result: Kind<R>,
  body: (...args: Parameters<P>) => R,
): (...args: Arguments<P>) => R;

/** A kernel without a result. Kernels may call each other, but not in a cycle. */
export function procedure<const P extends readonly Kind[]>(
  name: string,
  params: P,
  body: (...args: Parameters<P>) => void,
): (...args: Arguments<P>) => void;

export {};
