import { type Bool, type Float, type FloatLike, f32 } from '../../wasm/index.js';
import type { Unit } from '../builder/unit.js';

/**
 * Declares a trigger input. Each call of the result tells whether the input has risen above zero since
 * the last call: call it once per sample in a step, or once per block outside.
 */
export function rising(u: Unit, input: Float, initial?: FloatLike): () => Bool {
  const previous = u.state(f32, initial);
  return () => {
    const risen = input.gt(0).and(previous.le(0));
    previous.set(input);
    return risen;
  };
}
