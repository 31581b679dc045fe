/**
 * `kilonova/plugin`: see docs/plugins.md. These declarations are the promise made to plug-ins, and are written by hand
 * so that they show nothing of the compiler. test/plugins/api.test.ts holds the implementation to them.
 */
export { collectedHeap } from './collected.js';
export type { CollectedHeap, HeapRecord } from './collected.js';
export { bufferFill, command } from './commands.js';
export type { BufferData, CommandServer, OscArgument, OscMessage } from './commands.js';
export { breakIf, kernel, loopWhile, procedure, range, repeat, returnIf, switchOn, when } from './control.js';
export {
  acos,
  ampdb,
  asin,
  atan,
  atan2,
  cos,
  cosh,
  cpsmidi,
  cubic,
  dbamp,
  exp,
  exp2,
  fast,
  fmod,
  fold,
  foldInt,
  hypot,
  linear,
  log,
  log10,
  log2,
  midicps,
  midiratio,
  mod,
  modInt,
  polynomial,
  pow,
  ratiomidi,
  sin,
  sinh,
  table,
  tan,
  tanh,
  wrap,
  wrapInt,
  zapGremlins,
} from './math.js';
export { ugen } from './unit.js';
export type { CommandArguments, Definition, Input, Outputs, Rate, Signal, Unit } from './unit.js';
export {
  advance,
  bool,
  copyBytes,
  f32,
  f64,
  floats,
  i32,
  ints,
  select,
  struct,
  variable,
  view,
  zeroBytes,
} from './values.js';
export type { Bool, BoolLike, Cells, Float, FloatLike, Floats, Int, IntLike, Var, View } from './values.js';
export {
  Trigger,
  decayFactor,
  previous,
  print,
  random,
  randomSamples,
  readBuses,
  reply,
  rising,
  warnOnce,
  withBuffer,
  writeBuses,
} from './vocabulary.js';
export type { BufferView, Random } from './vocabulary.js';
