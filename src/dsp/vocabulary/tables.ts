import { internData } from '../../memory/statics.js';
import { target } from '../../memory/target.js';
import { type Floats, floats } from '../../wasm/index.js';

/** A constant table, computed when a def first needs it, in order. Its name must be unique. */
export function table(name: string, length: number, value: (index: number) => number): () => Floats {
  return filledTable(name, length, (entries) => {
    for (let i = 0; i < length; i++) entries[i] = value(i);
  });
}

/** Like `table`, for one so long that a call for each entry would hold up the first def that needs it. */
export function filledTable(
  name: string,
  length: number,
  fill: (entries: Float32Array) => void,
): () => Floats {
  return () => {
    const world = target();
    const entriesAt = (address: number) => world.heap.f32.subarray(address >>> 2, (address >>> 2) + length);
    return floats(internData(world, name, 4 * length, (address) => fill(entriesAt(address))));
  };
}
