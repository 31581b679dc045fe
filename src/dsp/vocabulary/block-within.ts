import { target } from '../../memory/target.js';
import {
  type Float,
  allLanes,
  bool,
  broadcast,
  f32,
  floats,
  i32,
  kernel,
  range,
  variable,
} from '../../wasm/index.js';

/** (samples, low, high): whether a whole block lies within the bounds, ends included. A NaN does not. */
export const blockWithin = kernel('blockWithin', [i32, f32, f32], bool, (address, low, high) => {
  const { blockSize } = target().config;
  const [samples, inVectors] = [floats(address), blockSize & -4];
  const within = variable(bool, broadcast(bool(true)));
  const check = (sample: Float) => within.set(within.and(sample.ge(low)).and(sample.le(high)));
  range(0, inVectors, 4, (i) => check(samples.vectorAt(i).get()));
  range(inVectors, blockSize, 1, (i) => check(samples.at(i).get()));
  return allLanes(within);
});
