export * from './pan2.js';
