import { copyBytes, floats, i32, procedure, range } from '../kit.js';

const TURN = 32;

/** (sum, signal, length, hop): drops the first `hop` samples of a sum, and adds a signal to what is left. */
export const overlapAdd = procedure('overlapAdd', [i32, i32, i32, i32], (address, from, length, hop) => {
  const [sum, signal] = [floats(address), floats(from)];
  const [later, overlap] = [sum.from(hop), length.sub(hop)];
  const whole = overlap.and(-TURN);
  range(0, whole, TURN, (i) => {
    for (let ahead = 0; ahead < TURN; ahead += 4)
      sum.vectorAt(i, ahead).set(later.vectorAt(i, ahead).add(signal.vectorAt(i, ahead)));
  });
  range(whole, overlap, 1, (i) => sum.at(i).set(later.at(i).add(signal.at(i))));
  copyBytes(sum.from(overlap).address, signal.from(overlap).address, hop.shl(2));
});
