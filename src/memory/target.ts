/** Code is compiled for one server, whose sample rate, block size and addresses are constants in it. */
import { type View, view } from '../wasm/index.js';
import type { Shape, Struct } from '../wasm/struct.js';
import { Globals } from './records.js';
import type { World } from './world.js';

let current: World | undefined;

export function compileFor<T>(world: World, compile: () => T): T {
  const outer = current;
  current = world;
  try {
    return compile();
  } finally {
    current = outer;
  }
}

/** The server that code is being written for. */
export function target(): World {
  if (!current) throw new Error('the server is known only while a UGen or a kernel is being compiled');
  return current;
}

export type ViewOf<L> = L extends Struct<infer S extends Shape> ? View<S> : never;

export const globals = () => view(Globals, target().map.globals);
