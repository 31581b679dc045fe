export * from './blip.js';
export * from './impulse.js';
export * from './lf-saw.js';
export * from './lf-waves.js';
export * from './saw-pulse.js';
export * from './sin-osc.js';
