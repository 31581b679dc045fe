export * from './free-verb.js';
