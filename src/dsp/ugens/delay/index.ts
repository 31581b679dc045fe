export * from './delay-comb-allpass.js';
