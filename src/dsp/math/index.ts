export * from './arithmetic.js';
export * from './conversions.js';
export * from './exponential.js';
export * as fast from './fast.js';
export * from './hyperbolic.js';
export * from './inverse-trigonometric.js';
export * from './polynomial.js';
export { nearestInt } from './rounding.js';
export * from './trigonometric.js';
