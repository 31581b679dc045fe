import { type Floats, type Int, floats, zeroBytes } from '../../wasm/index.js';
import type { Unit } from '../builder/unit.js';

/** Pool memory for so many floats, which start as zeros. */
export function silentFloats(u: Unit, count: Int): Floats {
  const address = u.allocate(() => count.shl(2));
  u.onStart(() => zeroBytes(address, count.shl(2)));
  return floats(address);
}
