// All that a file in cases/ needs.
export { float } from '../support/score.js';
export * from '../support/synthdef.js';
export type { BufferSpec, Case, Family, Scope } from './harness/case.js';
export { everyRate, gate, sound, sweep, trigger, Varied } from './harness/every-rate.js';
