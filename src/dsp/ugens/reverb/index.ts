export * from './free-verb.js';
export * from './gverb.js';
