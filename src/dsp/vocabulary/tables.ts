import { internData } from '../../memory/statics.js';
import { target } from '../../memory/target.js';
import { type Floats, floats } from '../../wasm/index.js';

/** A constant table, computed when a def first needs it, in order. Its name must be unique. */
export function table(name: string, length: number, value: (index: number) => number): () => Floats {
  return () => {
    const world = target();
    const fill = (address: number) => {
      for (let i = 0; i < length; i++) world.heap.f32[(address >>> 2) + i] = value(i);
    };
    return floats(internData(world, name, 4 * length, fill));
  };
}
