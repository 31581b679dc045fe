export * from './binary.js';
export * from './mul-add.js';
export * from './rate-conversion.js';
export * from './unary.js';
