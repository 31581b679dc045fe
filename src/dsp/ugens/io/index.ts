export * from './control.js';
export * from './in.js';
export * from './out.js';
