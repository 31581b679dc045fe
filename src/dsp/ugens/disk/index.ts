export * from './disk-in.js';
export * from './disk-out.js';
