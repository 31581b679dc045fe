export * from './henon.js';
export * from './lorenz.js';
export * from './maps.js';
