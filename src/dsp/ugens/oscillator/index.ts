export * from './sin-osc.js';
