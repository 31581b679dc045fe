import { type Floats, type Int, type Unit, floats, zeroBytes } from '../kit.js';

/** Pool memory for so many floats, which start as zeros. */
export function silentFloats(u: Unit, count: Int): Floats {
  const address = u.allocate(() => count.shl(2));
  u.onStart(() => zeroBytes(address, count.shl(2)));
  return floats(address);
}
