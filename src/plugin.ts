/**
 * The export `kilonova/plugin`, which docs/plugins.md describes. Every later release must keep these names working,
 * and all that types/ says of them. Whatever else their objects have is the compiler's own.
 */
export { ugen } from './dsp/builder/ugen.js';
export { bufferFill, command } from './server/plugins/definitions.js';

export { bool, f32, f64, i32, select } from './wasm/values.js';
export { breakIf, loopWhile, range, repeat, returnIf, switchOn, when } from './wasm/control.js';
export { advance, copyBytes, floats, ints, variable, view, zeroBytes } from './wasm/places.js';
export { struct } from './wasm/struct.js';
export { kernel, procedure } from './wasm/kernel.js';

export { fmod, hypot } from './dsp/math/arithmetic.js';
export { ampdb, cpsmidi, dbamp, midicps, midiratio, ratiomidi } from './dsp/math/conversions.js';
export { exp, exp2, log, log10, log2, pow } from './dsp/math/exponential.js';
export { cosh, sinh, tanh } from './dsp/math/hyperbolic.js';
export { acos, asin, atan, atan2 } from './dsp/math/inverse-trigonometric.js';
export { polynomial } from './dsp/math/polynomial.js';
export { cos, sin, tan } from './dsp/math/trigonometric.js';
export { fast } from './server/plugins/fast.js';

export { withBuffer } from './dsp/vocabulary/buffers.js';
export { collectedHeap } from './dsp/vocabulary/collected-heap.js';
export { decayFactor } from './dsp/vocabulary/decay.js';
export { cubic, linear } from './dsp/vocabulary/interpolation.js';
export { print, reply, warnOnce } from './dsp/vocabulary/messages.js';
export { zapGremlins } from './dsp/vocabulary/numbers.js';
export { previous } from './dsp/vocabulary/previous.js';
export { random, randomSamples } from './dsp/vocabulary/random.js';
export { fold, foldInt, mod, modInt, wrap, wrapInt } from './dsp/vocabulary/ranges.js';
export { Trigger, rising } from './dsp/vocabulary/triggers.js';
export { readBuses, writeBuses } from './server/plugins/buses.js';
export { table } from './server/plugins/table.js';
