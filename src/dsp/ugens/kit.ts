/** Everything that a UGen is written with. */
export * from '../../wasm/index.js';
export { Input, Signal } from '../builder/signal.js';
export { type Inputs, type Outputs, ugen } from '../builder/ugen.js';
export type { Unit } from '../builder/unit.js';
export * from '../math/index.js';
export * from '../vocabulary/bounds.js';
export * from '../vocabulary/buffers.js';
export * from '../vocabulary/decay.js';
export * from '../vocabulary/interpolation.js';
export * from '../vocabulary/messages.js';
export * from '../vocabulary/numbers.js';
export * from '../vocabulary/phase.js';
export * from '../vocabulary/previous.js';
export * from '../vocabulary/random.js';
export * from '../vocabulary/ranges.js';
export * from '../vocabulary/tables.js';
export * from '../vocabulary/triggers.js';
export * from '../vocabulary/wavetables.js';
