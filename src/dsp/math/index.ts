export * from './exponential.js';
export * from './polynomial.js';
export * from './trigonometric.js';
