/** The vocabulary for writing generated code. */
export { atomics, threadLocal } from './atomics.js';
export { breakIf, loop, loopWhile, range, repeat, returnIf, switchOn, when } from './control.js';
export { kernel, procedure, pureKernel } from './kernel.js';
export { EACH_LANE, LANES } from './lanes.js';
export { repeatInVectors } from './loops.js';
export {
  Cells,
  accumulate,
  addressOf,
  advance,
  cell,
  copyBytes,
  exchange,
  floats,
  ints,
  variable,
  view,
  zeroBytes,
} from './places.js';
export type { Floats, Var, View } from './places.js';
export { struct } from './struct.js';
export { Bool, Float, Int, bool, f32, f64, i32, select } from './values.js';
export type { BoolLike, FloatLike, IntLike } from './values.js';
export {
  allLanes,
  anyLane,
  broadcast,
  broadcastAt,
  lane,
  lanesOf,
  pairsAt,
  shuffle,
  transpose,
  vector,
} from './vectors.js';
