export * from './indexing.js';
export * from './searching.js';
export * from './select.js';
export * from './shaper.js';
export * from './t-windex.js';
