export * from './seed.js';
export * from './white-noise.js';
