export * from './ball.js';
export * from './spring.js';
