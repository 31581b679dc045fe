export * from './scope-out2.js';
