import { copyBytes, floats, i32, procedure, repeatInVectors } from '../kit.js';

/** (sum, signal, length, hop): drops the first `hop` samples of a sum, and adds a signal to what is left. */
export const overlapAdd = procedure('overlapAdd', [i32, i32, i32, i32], (address, from, length, hop) => {
  const [sum, signal] = [floats(address), floats(from)];
  const [later, overlap] = [sum.from(hop), length.sub(hop)];
  repeatInVectors(overlap, (i) => sum.at(i).set(later.at(i).add(signal.at(i))));
  copyBytes(sum.from(overlap).address, signal.from(overlap).address, hop.shl(2));
});
