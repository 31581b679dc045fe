export * from './bad-values.js';
export * from './binary.js';
export * from './bounds.js';
export * from './curves.js';
export * from './mul-add.js';
export * from './rate-conversion.js';
export * from './unary.js';
