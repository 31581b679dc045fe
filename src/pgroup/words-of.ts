import type { Field } from '../wasm/struct.js';

/** Where fields lie in their records, in words: constants for the planner's closures to build in. */
export const wordsOf = (...fields: Field[]): number[] => fields.map(({ offset }) => offset >> 2);
