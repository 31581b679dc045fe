export * from './mouse-key.js';
export * from './scope-out2.js';
